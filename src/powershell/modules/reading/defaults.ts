import { fromNumberText, isInteger, type Json } from '../../../base/json';
import { stringifyJson } from '../../../base/json/writer';
import { isIntegerKind, type EnumModel, type TypeModel } from '../model';
import { asNumber, isValueList, StaticMember, Table, toList, toText, type Value } from '../syntax/values';
import { readNumberText } from './constraints';

type Enums = Readonly<Record<string, EnumModel>>;

const ANY: TypeModel = { kind: 'any' };

function convertAll(values: readonly Value[], type: TypeModel, enums: Enums): Json[] | undefined {
  const items = values.map((item) => convert(item, type, enums));
  return items.every((item) => item !== undefined) ? items : undefined;
}

function convertTable(table: Table, type: TypeModel, enums: Enums): Json | undefined {
  const entries = [...table.entries.values()];
  const values = convertAll(
    entries.map(({ value }) => value),
    type,
    enums,
  );
  return values && new Map(entries.map(({ key }, i) => [key, values[i] ?? null]));
}

function convertMember(value: Value, model: EnumModel | undefined): Json | undefined {
  const text = (value instanceof StaticMember ? value.name : toText(value))?.toLowerCase();
  return model?.members.find((member) => member.name.toLowerCase() === text || member.value === text)?.name;
}

function convertAny(value: Value, enums: Enums): Json | undefined {
  if (isValueList(value)) return convertAll(value, ANY, enums);
  if (value instanceof Table) return convertTable(value, ANY, enums);
  return typeof value === 'string' || typeof value === 'boolean' || value === null ? value : asNumber(value);
}

function convert(value: Value, type: TypeModel, enums: Enums): Json | undefined {
  switch (type.kind) {
    case 'any':
      return convertAny(value, enums);
    case 'nullable':
      return convert(value, type.inner, enums);
    case 'array':
      return convertAll(toList(value), type.item, enums);
    case 'hashtable':
      return value instanceof Table ? convertTable(value, type.value ?? ANY, enums) : undefined;
    case 'enum':
      return convertMember(value, enums[type.name]);
    case 'bool':
      return typeof value === 'boolean' ? value : value === 0 || value === 1 ? value === 1 : undefined;
    case 'string':
      return value instanceof StaticMember && /string$/i.test(value.type) ? '' : toText(value);
    case 'char':
    case 'guid':
    case 'timespan':
    case 'uri':
    case 'version':
      return typeof value === 'string' ? value : undefined;
    default: {
      const text = readNumberText(value);
      const number = text === undefined ? undefined : fromNumberText(text);
      if (isIntegerKind(type.kind)) return isInteger(number) ? number : undefined;
      return ['single', 'double', 'decimal'].includes(type.kind) ? number : undefined;
    }
  }
}

/** A default as the property would report it, where that is certain without running anything. */
export function readDefault(initial: Value | undefined, type: TypeModel, enums: Enums): string | undefined {
  const json = initial === undefined || initial === null ? undefined : convert(initial, type, enums);
  return json === undefined ? undefined : stringifyJson(json);
}
