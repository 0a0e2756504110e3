import type { Json } from '../../base/json';
import { describeValue } from '../access';
import { fail } from '../errors';
import { listChoices, type Kind } from '../kinds';

/** The arguments, which must all be of the kind of the first. */
export function requireAll<T extends Json>(kind: Kind<T>, args: readonly Json[]): T[] {
  return args.map((value, index) => {
    if (kind.holds(value)) return value;
    const found = `argument 1 is ${listChoices(kind.words)} and argument ${index + 1} is ${describeValue(value)}`;
    return fail(`the arguments must be of the same type, but ${found}.`, index);
  });
}

/** The items of the array that is argument `argument`, which must all be of one kind. */
export function requireItems<T extends Json>(kind: Kind<T>, items: readonly Json[], argument = 0): T[] {
  return items.map((item, index) => {
    if (kind.holds(item)) return item;
    return fail(`each item must be ${listChoices(kind.words)}, but item ${index} is ${describeValue(item)}.`, argument);
  });
}
