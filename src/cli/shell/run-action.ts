import { createContext, type Context } from '../../base/context';
import { withVariables } from '../../base/context/machine';
import { NO_PROGRESS } from '../../base/context/progress';
import { DEFAULT_SETTINGS } from '../../base/context/settings';
import { diagnosticsOf, DscError, errorAt, type Diagnostic } from '../../base/diagnostics';
import { EXIT_CODES, OutputError, type Io } from '../../base/process/io';
import type { Runtime } from '../../library/runtime';
import { readPolicy } from '../../policy/read';
import { loadSettings, type LoadedSettings, type SettingsFlags } from '../../settings/load';
import type { SettingsPlaces } from '../../settings/places';
import { takesEscapes } from '../output/terminal';
import type { PROGRESS_FORMATS } from './options';
import { createJsonProgress, ProgressLine } from './progress';
import { chooseTraceFormatter, formatForEngine } from './traces';

/** The work of a command. It may give an exit code; without one it is 0. */
export type Action = (context: Context, runtime: Runtime, loaded: LoadedSettings) => Promise<number | undefined>;

/** What the caller of a program's `main` may supply in place of the usual. No flag or variable reaches these. */
export interface MainOptions {
  /** Called once for a command, with its context. The runtime is closed when the command ends. */
  readonly createRuntime?: (context: Context) => Runtime | Promise<Runtime>;
  readonly settingsPlaces?: SettingsPlaces;
}

export interface RunFlags extends SettingsFlags {
  readonly progressFormat?: (typeof PROGRESS_FORMATS)[number];
}

/**
 * Who reads stderr when it is no terminal: whatever the trace format is for, a person with a log, or the engine that
 * runs this program as a resource.
 */
export type Audience = 'any' | 'person' | 'engine';

export interface RunOptions extends MainOptions {
  readonly flags: RunFlags;
  readonly audience: Audience;
}

function openContext(
  io: Io,
  { settings, variables }: Pick<LoadedSettings, 'settings' | 'variables'>,
  { flags, audience }: RunOptions,
): [Context, ProgressLine?] {
  const redirected = !io.stderr.isTerminal;
  const plain = redirected && audience === 'person' && settings.tracing.format === 'default';
  const format =
    redirected && audience === 'engine'
      ? formatForEngine
      : chooseTraceFormatter(io, plain ? { ...settings.tracing, format: 'plaintext' } : settings.tracing);
  const { platform, env, cwd, umask, pid, runProgram } = io;
  const context = createContext(withVariables({ platform, env, cwd, umask, pid, runProgram }, variables), {
    settings,
    signal: io.signal,
    onTrace(event) {
      line?.makeRoom();
      io.stderr.write(`${format(event)}\n`);
    },
  });
  const { progressFormat = 'default' } = flags;
  const showsBar = progressFormat === 'default' && takesEscapes(io, io.stderr);
  const line = showsBar ? new ProgressLine(io.stderr, context.secrets) : undefined;
  const progress = progressFormat === 'json' ? createJsonProgress(io.stderr, context.secrets) : (line ?? NO_PROGRESS);
  return [{ ...context, progress }, line];
}

/** A fault of ours that was thrown outside the command's own promises, and stopped it. */
function findCrash({ reason }: AbortSignal): Error | undefined {
  return reason instanceof Error && reason.name !== 'AbortError' && !(reason instanceof DscError) ? reason : undefined;
}

function judgeFailure(error: unknown, signal: AbortSignal): [readonly Diagnostic[], number] {
  if (error instanceof OutputError) return [[errorAt('Cannot write the result', error.message)], EXIT_CODES.output];
  if (!signal.aborted) return [diagnosticsOf(error), EXIT_CODES[error instanceof DscError ? error.kind : 'operation']];
  // An error of ours may say what had been changed by then. Any other is only the sound of being stopped.
  const said = error instanceof DscError ? error.diagnostics : undefined;
  const crash = findCrash(signal);
  if (crash) return [[...(said ?? []), ...diagnosticsOf(crash)], EXIT_CODES.operation];
  return [said ?? [errorAt('Interrupted')], EXIT_CODES.interrupted];
}

function reportFailure(context: Context, error: unknown): number {
  const [diagnostics, code] = judgeFailure(error, context.signal);
  for (const diagnostic of diagnostics) context.tracer.report(diagnostic);
  return code;
}

function traceSettings({ tracer }: Context, { settings, origins, diagnostics }: LoadedSettings): void {
  for (const diagnostic of diagnostics) tracer.report(diagnostic);
  tracer.info(`The trace level is ${settings.tracing.level}`);
  for (const [name, { layer, source = layer }] of origins) tracer.debug(`The setting ${name} comes from ${source}`);
  if (tracer.shows('trace')) tracer.trace(`The settings in force are ${JSON.stringify(settings)}`);
}

const createUsualRuntime = async (): Promise<Runtime> => (await import('../../library/runtime')).createRuntime();

/** Runs one command from its settings to its exit code. It never throws. */
export async function runAction(io: Io, action: Action, options: RunOptions): Promise<number> {
  const { flags, settingsPlaces, createRuntime = createUsualRuntime } = options;
  let loaded;
  try {
    loaded = await loadSettings(io, readPolicy, flags, settingsPlaces);
  } catch (error) {
    const tracing = { ...DEFAULT_SETTINGS.tracing, format: flags.traceFormat ?? 'default' };
    return reportFailure(
      openContext(io, { settings: { ...DEFAULT_SETTINGS, tracing }, variables: {} }, options)[0],
      error,
    );
  }
  const [context, line] = openContext(io, loaded, options);
  try {
    traceSettings(context, loaded);
    const runtime = await createRuntime(context);
    try {
      const code = await action(context, runtime, loaded);
      const crash = findCrash(context.signal);
      return crash ? reportFailure(context, crash) : (code ?? 0);
    } finally {
      line?.close();
      await runtime.close();
      // Only now, so that it takes no processor from the command.
      if (io.suitsHost && context.settings.host === 'auto' && runtime.session.wasNeeded() && !io.signal.aborted)
        (await import('../../host/launch')).leaveHost(context, io);
    }
  } catch (error) {
    return reportFailure(context, error);
  }
}
