import type { Context } from '../../base/context';
import { pathsOf, readVariable, splitPathList, withVariables, type Environment } from '../../base/context/machine';
import { NO_PROGRESS } from '../../base/context/progress';
import { buildModulePath } from '../locate/module-path';
import { readPlaces } from '../locate/places';
import type { Caller, PwshFacts } from './protocol';
import type { StreamLevels } from './streams';
import { startingDirectory } from '../../base/system/paths';

/** Settings of .NET for a short life, where the user has not made them. docs/performance.md tells what they trade. */
const TUNING = {
  // PowerShell compiles each call site on its first use, and most code of a resource runs only a few times.
  DOTNET_JITMinOpts: '1',
  DOTNET_TieredPGO: '0',
  // Where the optimizer is on, it would take every method after 30 calls, and keep a core busy for a hundred commands.
  DOTNET_TC_CallCountThreshold: (4096).toString(16),
  // What pwsh allocates as it starts nearly all stays in use, so collections among it take long and free little.
  DOTNET_GCgen0size: (96 * 2 ** 20).toString(16),
  // These open pipes in the temporary folder, which stay there when pwsh is killed, as after input that is refused.
  DOTNET_EnableDiagnostics_Debugger: '0',
  DOTNET_EnableDiagnostics_IPC: '0',
};

function quietened(context: Context): Context {
  return withVariables(context, {
    POWERSHELL_UPDATECHECK: 'Off',
    POWERSHELL_TELEMETRY_OPTOUT: readVariable(context, 'POWERSHELL_TELEMETRY_OPTOUT') ?? '1',
  });
}

/** The variables that pwsh starts with. Those of our own are gone again before any user code runs. */
export function startingVariables(context: Context, token: string, isExtra = false): Environment {
  const tuning = Object.entries(TUNING).map(([name, value]) => [name, readVariable(context, name) ?? value] as const);
  return withVariables(quietened(context), {
    // It greets us with the module path that it has by itself. The caller's comes with the first call.
    PSModulePath: undefined,
    DSC_BRIDGE_TOKEN: token,
    ...Object.fromEntries(tuning),
    // Each pwsh rewrites one start-up profile as it ends. Two at once may damage it, and pwsh then crashes as it starts.
    ...(isExtra && { DOTNET_MultiCoreJitNoProfileGather: '1' }),
  }).env;
}

/** The module path that a pwsh would have if this caller started it. */
export function modulePathOf(context: Context, facts: PwshFacts): string {
  const paths = pathsOf(context);
  const folders = new Set(buildModulePath(context, readPlaces(context, facts.psHome)));
  // Even a path that replaces the usual one must lead to the built-in commands.
  return [...folders.add(paths.join(facts.psHome, 'Modules'))].join(paths.delimiter);
}

export function describeCaller(
  context: Context,
  facts: PwshFacts,
  levels: StreamLevels,
  runAsUser: string | null = null,
): Caller {
  const { env } = withVariables(quietened(context), {
    PSModulePath: modulePathOf(context, facts),
    // This is where `-ExecutionPolicy` is kept.
    ...(context.platform === 'win32' && { PSExecutionPolicyPreference: 'Bypass' }),
    // pwsh puts its own folder first.
    PATH: [facts.psHome, ...splitPathList(context, readVariable(context, 'PATH'))].join(pathsOf(context).delimiter),
  });
  // Windows keeps each drive's directory in a variable such as `=C:`, which cannot be set.
  const variables = Object.entries(env).filter(([name, value]) => value !== undefined && /^[^=]+$/.test(name));
  const { tracer, progress } = context;
  return {
    kind: 'caller',
    directory: startingDirectory(context),
    variables: Object.fromEntries(variables),
    runAsUser,
    shows: {
      verbose: tracer.shows(levels.verbose),
      debug: tracer.shows(levels.debug),
      progress: progress !== NO_PROGRESS,
      information: tracer.shows(levels.host) || tracer.shows(levels.information),
    },
  };
}
