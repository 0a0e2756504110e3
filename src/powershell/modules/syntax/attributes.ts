import { attempt, type DataReader } from './data-reader';
import { isTrue, type Value } from './values';

export interface Attribute {
  /** In lower case, without namespace and without the ending `Attribute`. */
  readonly name: string;
  /** Empty where an argument is no constant. */
  readonly positional: readonly Value[];
  /** By name in lower case. A name alone stands for `$true`. */
  readonly named: ReadonlyMap<string, Value>;
}

function readArguments(reader: DataReader): Omit<Attribute, 'name'> {
  const positional: Value[] = [];
  const named = new Map<string, Value>();
  while (!reader.accept(')')) {
    const name = reader.take(/[a-z_]\w*/iy)?.[0].toLowerCase();
    reader.skipBlanks();
    if (name === undefined) positional.push(reader.readExpression(false));
    else named.set(name, reader.takeText('=') ? reader.readExpression(false) : true);
    reader.accept(',');
  }
  return { positional, named };
}

/** Moves past what cannot be evaluated, such as a type or a script block, to the parenthesis that closes it. */
function skipArguments(reader: DataReader): void {
  let depth = 1;
  while (depth > 0) {
    reader.skipLines();
    const [piece] = reader.take(/'[^']*'|"(?:`[^]|[^"`])*"|\w+|[^]/y) ?? reader.fail("')'");
    depth += Number(piece === '(') - Number(piece === ')');
  }
}

/** Reads `[Name(arguments)]`, if it starts here. A type constraint, which has no parentheses, is no attribute. */
export function readAttribute(reader: DataReader): Attribute | undefined {
  const name = reader.take(/\[\s*(?:\w+\.)*(\w+?)(?:Attribute)?\s*\(/iy)?.[1]?.toLowerCase();
  if (name === undefined) return undefined;
  const start = reader.offset;
  const given = attempt(() => readArguments(reader));
  if (!given) {
    reader.offset = start;
    skipArguments(reader);
  }
  reader.skipLines();
  reader.expect(']');
  return { name, positional: given?.positional ?? [], named: given?.named ?? new Map() };
}

export const findAttribute = (attributes: readonly Attribute[], name: string): Attribute | undefined =>
  attributes.find((attribute) => attribute.name === name);

export const hasSwitch = (attribute: Attribute | undefined, name: string): boolean =>
  isTrue(attribute?.named.get(name) ?? false);
