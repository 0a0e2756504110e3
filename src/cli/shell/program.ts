import { CommanderError, type Command } from 'commander';
import { EXIT_CODES, type Io } from '../../base/process/io';
import { paintFor, PLAIN } from '../output/terminal';
import { ProgramCommand } from './command';
import { collect } from './options';
import type { Action, Audience, MainOptions, RunFlags } from './run-action';

/** What a command's definition gets from its program. */
export interface Shell {
  readonly io: Io;
  /** Reads the settings, runs the action, reports its failure, closes the runtime and notes the exit code. */
  run(action: Action, options?: { readonly timeoutSeconds?: number }): Promise<void>;
}

/** Adds a program's options and commands. */
export type Definition = (program: Command, shellFor: (audience: Audience) => Shell) => void;

function createRoot(io: Io): Command {
  const paint = paintFor(io, io.stdout);
  return new ProgramCommand()
    .exitOverride()
    .enablePositionalOptions()
    .showHelpAfterError('Add --help to see how the command is used.')
    .configureHelp({
      styleTitle: (text) => paint(text, 'bold'),
      styleOptionTerm: (text) => paint(text, 'cyan'),
      styleSubcommandTerm: (text) => paint(text, 'cyan'),
    })
    .configureOutput({
      writeOut: (text) => io.stdout.write(text),
      writeErr: (text) => io.stderr.write(text),
      getOutHelpWidth: () => io.stdout.columns ?? 100,
      getErrHelpWidth: () => io.stderr.columns ?? 100,
      getOutHasColors: () => paint !== PLAIN,
      getErrHasColors: () => paintFor(io, io.stderr) !== PLAIN,
    });
}

/** Taking the last of `--file a --file b` would apply half of what was asked for, without a word. */
function refuseRepeats(command: Command): void {
  for (const option of command.options) {
    if (!option.required || option.variadic || option.parseArg === collect) continue;
    let count = 0;
    command.on(`option:${option.name()}`, () => {
      if (++count > 1) command.error(`error: option '${option.flags}' is given more than once`);
    });
  }
  command.commands.forEach(refuseRepeats);
}

/** Parses the arguments and runs the command that they name. Calls share nothing, so many may run at once. */
export async function runCommandLine(
  define: Definition,
  args: readonly string[],
  io: Io,
  options: MainOptions,
): Promise<number> {
  let code = 0;
  const program = createRoot(io);
  define(program, (audience) => ({
    io,
    async run(action, { timeoutSeconds } = {}) {
      const { runAction } = await import('./run-action');
      const flags = { ...program.opts<RunFlags>(), timeoutSeconds };
      code = await runAction(io, action, { ...options, flags, audience });
    },
  }));
  refuseRepeats(program);
  try {
    await program.parseAsync(args, { from: 'user' });
    return code;
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    return error.exitCode === 0 ? 0 : EXIT_CODES.operation;
  }
}
