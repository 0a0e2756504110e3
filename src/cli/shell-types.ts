import type { Context } from '../base/context';
import type { LoadedSettings } from '../base/settings/load';
import type { SettingsPlaces } from '../base/settings/places';
import type { Runtime } from '../builtin/runtime';
import type { Io } from './io';

/** The work of a command. It may give an exit code; without one it is 0. */
export type Action = (context: Context, runtime: Runtime, loaded: LoadedSettings) => Promise<number | undefined>;

/** What a command's definition gets from its program. */
export interface Shell {
  readonly io: Io;
  /** Reads the settings, runs the action, reports its failure, closes the runtime and notes the exit code. */
  run(action: Action, options?: { readonly timeoutSeconds?: number }): Promise<void>;
}

/** What the caller of a program's `main` may supply in place of the usual. No flag or variable reaches these. */
export interface MainOptions {
  /** Called once for a command, with its context. The runtime is closed when the command ends. */
  readonly createRuntime?: (context: Context) => Runtime | Promise<Runtime>;
  readonly settingsPlaces?: SettingsPlaces;
}
