import { createContext, type Context } from '../base/context';
import { currentMachine, pathsOf, withVariables } from '../base/context/machine';
import { failure } from '../base/diagnostics';
import { toPlain } from '../base/json';
import { readPolicy } from '../policy/read';
import { withSearchPath } from '../resources/discovery/search-path';
import { loadSettings } from '../settings/load';
import { CallQueue, type Caller } from './calls';
import { createDocuments } from './config';
import { createManifests } from './manifests';
import { createResources } from './resources';
import { createRuntime } from './runtime';
import type { Dsc, DscOptions } from './types';

async function openContext({ cwd = '.', env, timeoutSeconds, traceLevel, onTrace }: DscOptions): Promise<Context> {
  const current = currentMachine();
  const machine = { ...current, env: { ...(env ?? current.env) }, cwd: pathsOf(current).resolve(current.cwd, cwd) };
  const { settings, variables, diagnostics } = await loadSettings(machine, readPolicy, { traceLevel, timeoutSeconds });
  const context = createContext(withVariables(machine, variables), {
    settings,
    onTrace: ({ level, message }) => onTrace?.({ level, message }),
  });
  for (const diagnostic of diagnostics) context.tracer.report(diagnostic);
  return withSearchPath(context);
}

/** Opens an engine under this machine's settings and policy. It starts pwsh only when a call needs it. */
export async function openDsc(options: DscOptions = {}): Promise<Dsc> {
  const context = await openContext(options);
  const runtime = createRuntime();
  const queue = new CallQueue(context, runtime);
  let isClosed = false;
  const call: Caller = async (signal, work) => {
    if (isClosed) throw failure('The engine is closed', 'open another with openDsc().', { kind: 'arguments' });
    // The public types describe the JSON that the command line prints, which is what the work gives.
    return toPlain(await queue.run(signal, (own) => work(own, runtime)), true) as never;
  };
  return {
    config: createDocuments(call),
    resource: createResources(call),
    adapter: createResources(call, 'Microsoft.Adapter/PowerShell'),
    manifest: createManifests(call),
    async close() {
      isClosed = true;
      await queue.drain();
      await runtime.close();
    },
  };
}
