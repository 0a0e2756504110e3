import type { ProgramRunner } from '../process/programs';
import { Secrets } from '../secrets';
import { readVariable, type Machine } from './machine';
import type { OpenBundle } from './origin';
import { NO_PROGRESS, type Progress } from './progress';
import { DEFAULT_SETTINGS, type Settings } from './settings';
import { Tracer, type TraceSink } from './tracer';
import type { Turn } from './turn';
import type { Diagnostic } from '../diagnostics';

/** All that one command knows of its caller. A narrower one is a copy, as from `withVariables`. */
export interface Context extends Machine {
  readonly settings: Settings;
  readonly secrets: Secrets;
  readonly tracer: Tracer;
  readonly progress: Progress;
  /** Aborts when the caller is interrupted. Whatever runs a process must then end it, with its children. */
  readonly signal: AbortSignal;
  /** Runs programs in place of this process. The host has its caller do it, who has the terminal and the limits. */
  readonly runProgram?: ProgramRunner;
  /** The file of the document that is being run, or of its bundle. */
  readonly documentPath?: string;
  /** The bundle that it came in. */
  readonly bundle?: OpenBundle;
  /** Where that document has its bill of materials, if it has one. */
  readonly sbomFile?: string;
  /** Present where other work may run at the same time. */
  readonly turn?: Turn;
  /** The instance of a document that a resource is called for. */
  readonly instance?: {
    /** "Instance 'motd' (Files/Text)". */
    describe(): string;
    /** It has a condition, or something that holds it has. */
    readonly isConditional: boolean;
    /** Called before its Set or Delete begins, which it stops by failing. */
    beforeChange?(): void;
  };
}

/** Warns of something that a resource did, once for each instance. */
export function warnOfInstance({ tracer, instance }: Context, warning: Diagnostic): void {
  const named = instance ? { ...warning, summary: `${instance.describe()}: ${warning.summary}` } : warning;
  if (tracer.isNews(named)) tracer.report(named);
}

export interface ContextOptions {
  readonly settings?: Settings;
  readonly onTrace?: TraceSink;
  readonly progress?: Progress;
  readonly signal?: AbortSignal;
}

export function createContext(machine: Machine & Pick<Context, 'runProgram'>, options: ContextOptions = {}): Context {
  const settings = options.settings ?? { ...DEFAULT_SETTINGS, pwshPath: readVariable(machine, 'DSC_PWSH_PATH') };
  const secrets = new Secrets();
  return {
    platform: machine.platform,
    env: machine.env,
    cwd: machine.cwd,
    umask: machine.umask,
    pid: machine.pid,
    runProgram: machine.runProgram,
    settings,
    secrets,
    tracer: new Tracer(settings.tracing.level, secrets, options.onTrace ?? (() => undefined)),
    progress: options.progress ?? NO_PROGRESS,
    signal: options.signal ?? new AbortController().signal,
  };
}
