import type { Command, Option } from 'commander';
import { listVisibleCommands } from '../../frame/command';

export type Candidate = readonly [word: string, description: string];

/**
 * What may be typed next in each state. A state is the commands so far, such as `dsc config get`, and then an option
 * that still needs its value, such as `dsc config get -o`. Where there is no candidate, a shell offers files.
 */
export type States = readonly (readonly [state: string, candidates: readonly Candidate[]])[];

const namesOf = ({ short, long }: Option): string[] => [short, long].filter((name) => name !== undefined);

const offer = (choices: readonly string[] = []): Candidate[] => choices.map((choice) => [choice, '']);

export function listStates(program: Command): States {
  return listVisibleCommands(program).flatMap(({ words, command, options, subcommands }): States => {
    const state = words.join(' ');
    const candidates = [
      ...subcommands.map((each): Candidate => [each.name(), each.summary() || each.description()]).sort(),
      ...command.registeredArguments.flatMap(({ argChoices }) => offer(argChoices)),
      ...options.flatMap((option) => namesOf(option).map((name): Candidate => [name, option.description])),
    ];
    const values = options
      .filter(({ required }) => required)
      .flatMap((option) => namesOf(option).map((name) => [`${state} ${name}`, offer(option.argChoices)] as const));
    return [[state, candidates], ...values];
  });
}
