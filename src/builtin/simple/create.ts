import { isInteger, isNumber, isObject, jsonEquals, memberOf, type Json } from '../../base/json';
import { createInProcess, type InProcessMethods } from '../../resources/operations/in-process';
import type { Resource, ResourceEntry } from '../../resources/resource';
import { validateInput } from '../../resources/validation/validate';

const listOf = (value: Json | undefined): Json[] => (Array.isArray(value) ? value : value === undefined ? [] : [value]);

function isOfType(value: Json, type: Json): boolean {
  if (type === 'integer') return isInteger(value);
  if (isNumber(value)) return type === 'number';
  return type === (value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value);
}

/**
 * Reads the few keywords that these schemas use: `type`, `enum`, `items`, and `required` of closed `properties`.
 * `pending` names properties whose values are not known yet.
 */
function fits(value: Json, schema: Json | undefined, pending: readonly string[] = []): boolean {
  if (!isObject(schema)) return false;
  const [types, choices] = [listOf(schema.get('type')), listOf(schema.get('enum'))];
  if (types.length > 0 && !types.some((type) => isOfType(value, type))) return false;
  if (choices.length > 0 && !choices.some((choice) => jsonEquals(choice, value))) return false;
  if (Array.isArray(value) && schema.has('items')) return value.every((item) => fits(item, schema.get('items')));
  if (!isObject(value) || !schema.has('properties')) return true;
  const schemaOf = (key: string): Json | undefined => memberOf(schema.get('properties'), key);
  return (
    listOf(schema.get('required')).every(
      (key) => typeof key === 'string' && (value.has(key) || pending.includes(key)),
    ) &&
    pending.every(schemaOf) &&
    [...value].every(([key, item]) => fits(item, schemaOf(key)))
  );
}

/** The validator takes longer to load than these resources take to run, so it is only asked to explain a fault. */
export function createSimple(entry: ResourceEntry, methods: InProcessMethods): Resource {
  const schema = memberOf(memberOf(entry.manifest, 'schema'), 'embedded') ?? true;
  return createInProcess(entry, {
    ...methods,
    check: (_context, input = null, { unknown }) =>
      fits(input, schema, [...(unknown ?? [])]) ? [] : validateInput(entry.type, schema, input, unknown),
  });
}
