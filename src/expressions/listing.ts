import { arityOf, typesOf, type FunctionCategory, type FunctionDefinition } from './definition';
import { FUNCTIONS } from './functions';
import type { TypeName } from './kinds';

/** One line of `dsc function list`. */
export type FunctionEntry = {
  readonly category: readonly FunctionCategory[];
  readonly name: string;
  readonly description: string;
  readonly syntax: string;
  readonly constraints: string | null;
  readonly minArgs: number;
  readonly maxArgs: number | bigint;
  readonly acceptedArgOrderedTypes: readonly (readonly TypeName[])[];
  readonly remainingArgAcceptedTypes: readonly TypeName[] | null;
  readonly returnTypes: readonly TypeName[];
};

/** Case is ignored, and the two patterns take `*` and `?`. */
export interface FunctionFilter {
  readonly name?: string;
  /** All must hold. */
  readonly categories?: readonly FunctionCategory[];
  /** Matches anywhere in the description. */
  readonly description?: string;
}

const UNBOUNDED = 2n ** 64n - 1n;

function describeFunction(definition: FunctionDefinition): FunctionEntry {
  const { category, name, description, usage, constraints, takes, rest, returns } = definition;
  const { least, most } = arityOf(definition);
  return {
    category,
    name,
    description,
    syntax: `${name}(${usage})`,
    constraints: constraints ?? null,
    minArgs: least,
    maxArgs: most === Infinity ? UNBOUNDED : most,
    acceptedArgOrderedTypes: takes.map(typesOf),
    remainingArgAcceptedTypes: rest ? typesOf(rest) : null,
    returnTypes: typesOf(returns),
  };
}

/** Matches by columns of a table rather than by a regular expression, which many stars would make very slow. */
function matches(pattern: string, text: string): boolean {
  const letters = Array.from(text.toLowerCase());
  let reached = [true, ...letters.map(() => false)];
  for (const symbol of pattern.toLowerCase()) {
    const first = reached.indexOf(true);
    if (first < 0) return false;
    reached = reached.map((_, end, before) =>
      symbol === '*' ? end >= first : before[end - 1] === true && (symbol === '?' || symbol === letters[end - 1]),
    );
  }
  return reached[letters.length] === true;
}

const sortKeyOf = ({ category, name }: FunctionEntry): string => `${category.join()} ${name}`;

/** The built-in functions that match, sorted by their categories and then by name. */
export function listFunctions({ name = '*', categories = [], description = '' }: FunctionFilter = {}): FunctionEntry[] {
  return [...FUNCTIONS.values()]
    .filter((each) => matches(name, each.name) && matches(`*${description}*`, each.description))
    .filter((each) => categories.every((category) => each.category.includes(category)))
    .map(describeFunction)
    .sort((a, b) => (sortKeyOf(a) < sortKeyOf(b) ? -1 : 1));
}
