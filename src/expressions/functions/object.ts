import { toObject, type Json, type JsonObject } from '../../base/json';
import { JsonSyntaxError, parseJson } from '../../base/json/parser';
import { describeValue } from '../access';
import { define } from '../definition';
import { fail } from '../errors';
import { ANY, ARRAY, NULL, OBJECT, STRING } from '../kinds';
import { requireItems } from './arguments';

function pairUp(args: readonly Json[]): JsonObject {
  if (args.length % 2 !== 0) fail('its arguments must be pairs of a key and a value, but the last key has no value.');
  const object: JsonObject = new Map();
  for (let index = 0; index < args.length; index += 2) {
    const [key = null, value = null] = [args[index], args[index + 1]];
    if (typeof key !== 'string') fail(`a key must be a string, not ${describeValue(key)}.`, index);
    object.set(key, value);
  }
  return object;
}

export const OBJECT_FUNCTIONS = [
  define({
    name: 'createObject',
    category: ['object'],
    usage: '[key, value, ...]',
    description: 'Makes an object from pairs of a key and a value. A repeated key takes its last value.',
    example: "'name', 'web', 'port', 80",
    takes: [],
    rest: ANY,
    returns: OBJECT,
    passesOn: true,
    run: pairUp,
  }),
  define({
    name: 'items',
    category: ['object'],
    usage: 'object',
    description: "Gives an object's members in order, each as an object with a key and a value.",
    example: "createObject('port', 80)",
    takes: [OBJECT],
    returns: ARRAY,
    passesOn: true,
    run: ([object]) => Array.from(object, ([key, value]) => toObject({ key }).set('value', value)),
  }),
  define({
    name: 'objectKeys',
    category: ['object'],
    usage: 'object',
    description: "Gives an object's keys in order.",
    example: "createObject('b', 1, 'a', 2)",
    takes: [OBJECT],
    returns: ARRAY,
    passesOn: true,
    run: ([object]) => [...object.keys()],
  }),
  define({
    name: 'shallowMerge',
    category: ['object'],
    usage: 'objects',
    description: 'Merges an array of objects. The last value of a key wins, and nested objects are not merged.',
    example: "createArray(createObject('a', 1, 'b', 2), createObject('b', 3))",
    takes: [ARRAY],
    returns: OBJECT,
    passesOn: true,
    run: ([objects]) => new Map(requireItems(OBJECT, objects).flatMap((object) => [...object])),
  }),
  define({
    name: 'json',
    category: ['object'],
    usage: 'text',
    description: 'Parses JSON text of any type.',
    example: `'{"ratio": 1.5}'`,
    takes: [STRING],
    returns: ANY,
    run([text]) {
      try {
        return parseJson(text);
      } catch (error) {
        if (!(error instanceof JsonSyntaxError)) throw error;
        return fail(`the string is not valid JSON: ${error.message}, at character ${error.offset + 1}.`, 0);
      }
    },
  }),
  define({
    name: 'null',
    category: ['object'],
    usage: '',
    description: 'Gives null.',
    example: '',
    takes: [],
    returns: NULL,
    run: () => null,
  }),
];
