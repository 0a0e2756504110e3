// The functions that are of the categories array and object at once.
import { isNumber, isObject, jsonEquals, toDouble, type Json } from '../../base/json';
import { describeValue } from '../access';
import { define } from '../definition';
import { fail } from '../errors';
import { ANY, ARRAY, BOOLEAN, either, INTEGER, OBJECT, STRING } from '../kinds';
import { checkTotalSize } from '../size';
import { requireAll } from './arguments';

const COLLECTION = either(ARRAY, OBJECT);
const CONTAINER = either(ARRAY, OBJECT, STRING);
const KEY = either(STRING, INTEGER);

const SET_OPERATION = {
  category: ['array', 'object'],
  usage: 'first, second, ...',
  constraints: 'The arguments are all arrays or all objects.',
  example: 'createArray(1, 2), createArray(2, 3)',
  takes: [COLLECTION, COLLECTION],
  rest: COLLECTION,
  returns: COLLECTION,
  passesOn: true,
} as const;

/** Text that two values share exactly when they are equal, so that sets of them need no pairwise comparing. */
function identify(value: Json): string {
  if (typeof value === 'bigint') return String(value);
  if (isNumber(value)) {
    const double = toDouble(value);
    return String(Number.isInteger(double) ? BigInt(double) : double);
  }
  if (Array.isArray(value)) return `[${value.map(identify).join()}]`;
  if (!isObject(value)) return JSON.stringify(value);
  return `{${Array.from(value, ([key, item]) => JSON.stringify(key) + identify(item))
    .sort()
    .join()}}`;
}

function indexItems(items: readonly Json[]): Map<string, Json> {
  const distinct = new Map<string, Json>();
  for (const item of items) {
    const identity = identify(item);
    if (!distinct.has(identity)) distinct.set(identity, item);
  }
  return distinct;
}

function measureLength(value: string | Json[] | Map<string, Json>): number {
  if (typeof value === 'string') return Buffer.byteLength(value);
  return isObject(value) ? value.size : value.length;
}

export const COLLECTION_FUNCTIONS = [
  define({
    name: 'contains',
    category: ['array', 'object', 'string'],
    usage: 'container, wanted',
    description: 'Tells whether an array has an item, an object has a key, or a string has a substring.',
    example: "createArray('a', 'b'), 'b'",
    takes: [CONTAINER, KEY],
    returns: BOOLEAN,
    run([container, wanted]) {
      if (Array.isArray(container)) return container.some((item) => jsonEquals(item, wanted));
      return isObject(container) ? container.has(String(wanted)) : container.includes(String(wanted));
    },
  }),
  define({
    name: 'empty',
    category: ['array', 'object', 'string'],
    usage: 'container',
    description: 'Tells whether an array, an object or a string has nothing in it.',
    example: "''",
    takes: [CONTAINER],
    returns: BOOLEAN,
    run: ([container]) => measureLength(container) === 0,
  }),
  define({
    name: 'length',
    category: ['array', 'object', 'string'],
    usage: 'container',
    description: 'Counts the items of an array, the keys of an object, or the UTF-8 bytes of a string.',
    example: "'café'",
    takes: [CONTAINER],
    returns: INTEGER,
    isMeasure: true,
    run: ([container]) => measureLength(container),
  }),
  define({
    ...SET_OPERATION,
    name: 'union',
    description: 'Gives the distinct items of all arrays, or the keys of all objects, where the last value wins.',
    run(args) {
      checkTotalSize(args);
      if (isObject(args[0])) return new Map(requireAll(OBJECT, args).flatMap((object) => [...object]));
      return [...indexItems(requireAll(ARRAY, args).flat()).values()];
    },
  }),
  define({
    ...SET_OPERATION,
    name: 'intersection',
    description: 'Gives the distinct items that all arrays have, or the keys that have one value in all objects.',
    run(args) {
      checkTotalSize(args);
      const [first] = args;
      if (isObject(first)) {
        const objects = requireAll(OBJECT, args);
        return new Map([...first].filter(([key, item]) => objects.every((each) => jsonEquals(each.get(key), item))));
      }
      const others = requireAll(ARRAY, args).slice(1).map(indexItems);
      return [...indexItems(first)].filter(([id]) => others.every((each) => each.has(id))).map(([, item]) => item);
    },
  }),
  define({
    name: 'tryGet',
    category: ['array', 'object'],
    usage: 'container, key',
    description: 'Gives the value of an object for a key or of an array for an index, or null if there is none.',
    example: "createObject('a', 1), 'b'",
    takes: [COLLECTION, KEY],
    returns: ANY,
    passesOn: true,
    run([container, key]) {
      if (isObject(container) !== (typeof key === 'string')) {
        const wanted = isObject(container) ? 'an object takes a string' : 'an array takes an integer';
        fail(`${wanted} as its key, not ${describeValue(key)}.`, 1);
      }
      return (isObject(container) ? container.get(String(key)) : container[Number(key)]) ?? null;
    },
  }),
];
