import type { Context } from '../../base/context';
import type { TraceLevel } from '../../base/context/tracer';
import type { JsonLike } from '../../base/json';

/** What pwsh says of itself when it has started. */
export interface PwshFacts {
  readonly pid: number;
  readonly version: string;
  readonly psHome: string;
  readonly modulePath: string;
}

export type StreamLevels = Readonly<
  Record<'error' | 'native' | 'warning' | 'host' | 'information' | 'verbose' | 'debug', TraceLevel>
>;

/** The time that the calls of one operation may take together. The start of pwsh does not count. */
export interface TimeLimit {
  readonly seconds: number;
  spentMs: number;
}

export interface Call {
  /** The file of `adapter-scripts/` to run, without its ending. It gets `payload` as a JsonElement. */
  readonly script: string;
  readonly payload: JsonLike;
  /** Files of user code that the call loads, with their fingerprints. A process that loaded other ones is replaced. */
  readonly loads?: Readonly<Record<string, string>>;
  /** Set where the call may change the machine, to what it is called: "Set() of Files/Text". */
  readonly changes?: string;
  /** Gets the JSON text of each early part of the reply, as the script sends it. If it throws, the call fails at its end. */
  readonly onPart?: (json: string) => void;
  readonly timeLimit?: TimeLimit;
  /** The trace levels of streams, where they are not the usual ones. */
  readonly levels?: Partial<StreamLevels>;
}

/** A pwsh that is started on demand, and started again if it dies. Calls run one at a time. */
export interface Session {
  /** Starts pwsh without waiting for it, because it is about to be needed. It never fails: the next call does. */
  warm(context: Context): void;
  describe(context: Context): Promise<PwshFacts>;
  /** Runs a script in the context's environment and directory, and gives the JSON text that the script outputs. */
  call(context: Context, call: Call): Promise<string>;
  close(): Promise<void>;
}
