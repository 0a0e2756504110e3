import { attempt } from './data-reader';
import { Scanner } from './scanner';

/** A type as written. An array is the name `[]` with its item as the one argument. */
export interface TypeName {
  readonly name: string;
  readonly arguments: readonly TypeName[];
}

function readType(scanner: Scanner): TypeName {
  if (scanner.takeText('[')) {
    const inner = scanner.descend(() => readType(scanner));
    // What follows a comma names the assembly.
    scanner.take(/,[^\]]*/y);
    scanner.expect(']');
    return inner;
  }
  const name = (scanner.take(/[^[\],]+/y) ?? scanner.fail('a type'))[0].replace(/`\d+$/, '');
  const given: TypeName[] = [];
  if (scanner.take(/\[(?![,\]])/y)) {
    do given.push(scanner.descend(() => readType(scanner)));
    while (scanner.takeText(','));
    scanner.expect(']');
  }
  let type: TypeName = { name, arguments: given };
  while (scanner.takeText('[]')) type = { name: '[]', arguments: [type] };
  return type;
}

/** Takes a type with or without its outer brackets. What has no JSON form, such as `int[,]`, is one plain name. */
export function parseTypeName(text: string): TypeName {
  const scanner = new Scanner(text.replace(/\s+/g, ''));
  const type = attempt(() => readType(scanner));
  return type && scanner.done ? type : { name: text, arguments: [] };
}

/** A name in lower case and without its namespace, which `using namespace` lets an author leave out in any part. */
export const shortenName = (name: string): string => name.slice(name.lastIndexOf('.') + 1).toLowerCase();
