import { Command, type ErrorOptions, type Help, type Option } from 'commander';
import { makeHarmless } from '../output/terminal';

const declares = (command: Command, flag: string | undefined): boolean =>
  command.options.some(({ short, long }) => [short, long].includes(flag ?? ''));

/** Where an option that `command` does not know should have stood, if a command above it knows it. */
function adviseOnPlace(command: Command, flag: string | undefined): string {
  const { parent } = command;
  if (!parent) return '';
  if (!declares(parent, flag)) return adviseOnPlace(parent, flag);
  return `\nIt is an option of '${parent.name()}', so it goes before '${command.name()}'.`;
}

/** A command of either program. */
export class ProgramCommand extends Command {
  override createCommand(name?: string): ProgramCommand {
    return new ProgramCommand(name);
  }

  override error(message: string, options?: ErrorOptions): never {
    let shown = message;
    if (options?.code === 'commander.unknownOption') {
      // What follows the sign in `--inptu={"password":…}` may be a secret.
      const [quoted = '', flag] = /'(--[^=']*|-.).*?'(?=\n\(Did you mean .*\)$|$)/s.exec(message) ?? [];
      shown = message.replace(quoted, () => `'${flag ?? ''}'`) + adviseOnPlace(this, flag);
    } else if (options?.code === 'commander.excessArguments' && declares(this, '--file')) {
      shown += '\nA file is given with --file, and text with --input.';
    }
    return super.error(makeHarmless(shown), options);
  }

  /** Commander calls this. Scripts read the values of an option from the message. */
  optionMissingArgument({ flags, argChoices }: Option): never {
    const choices = argChoices ? `\n  [possible values: ${argChoices.join(', ')}]` : '';
    this.error(`error: option '${flags}' needs a value${choices}`);
  }
}

const examples = new WeakMap<Command, readonly string[]>();

/** Gives a command lines to show under its help and in the reference. */
export function addExamples(command: Command, ...lines: string[]): Command {
  examples.set(command, lines);
  return command.addHelpText('after', `\nExamples:\n${lines.map((line) => `  ${line}`).join('\n')}`);
}

export const examplesOf = (command: Command): readonly string[] => examples.get(command) ?? [];

/** A command that help shows, with the words that lead to it. */
export interface VisibleCommand {
  readonly words: readonly string[];
  readonly command: Command;
  readonly options: readonly Option[];
  readonly subcommands: readonly Command[];
}

/** A command and all below it, parents first. */
export function listVisibleCommands(command: Command, above: readonly string[] = []): VisibleCommand[] {
  const help: Help = command.createHelp();
  const words = [...above, command.name()];
  const subcommands = help.visibleCommands(command).filter((each) => command.commands.includes(each));
  const self = { words, command, options: help.visibleOptions(command), subcommands };
  return [self, ...subcommands.flatMap((each) => listVisibleCommands(each, words))];
}
