// What the parser says of a property, in the terms of the model: its kind, its constraints and its default.
import { isInteger, isNumber, isObject, type Json } from '../../../base/json';
import { parseJson } from '../../../base/json/parser';
import { stringifyJson } from '../../../base/json/writer';
import type { DefaultSyntax, ValidationSyntax } from '../../session/protocol';
import { isIntegerKind, type Constraints, type EnumModel, type TypeModel } from '../model';
import type { SourceFile } from './source-file';

type PlainKind = Exclude<TypeModel['kind'], 'array' | 'nullable' | 'enum' | 'class' | 'unknown'>;

/** The names of each kind, as `shortenName` gives them. */
const NAMES: Readonly<Record<PlainKind, string>> = {
  sbyte: 'sbyte',
  byte: 'byte',
  int16: 'int16 short',
  uint16: 'uint16 ushort',
  int32: 'int32 int',
  uint32: 'uint32 uint',
  int64: 'int64 long',
  uint64: 'uint64 ulong',
  bigint: 'bigint biginteger',
  single: 'single float',
  double: 'double',
  decimal: 'decimal',
  bool: 'bool boolean switch switchparameter',
  string: 'string',
  char: 'char',
  datetime: 'datetime',
  datetimeoffset: 'datetimeoffset',
  timespan: 'timespan',
  guid: 'guid',
  uri: 'uri',
  version: 'version',
  securestring: 'securestring',
  pscredential: 'pscredential',
  hashtable: 'hashtable ordered ordereddictionary orderedhashtable idictionary',
  any: 'object psobject pscustomobject',
};

export const PLAIN_KINDS: ReadonlyMap<string, PlainKind> = new Map(
  (Object.entries(NAMES) as [PlainKind, string][]).flatMap(([kind, names]) =>
    names.split(' ').map((name) => [name, kind] as const),
  ),
);

export const LIST_NAMES: ReadonlySet<string> = new Set(
  '[] array arraylist list ilist icollection ienumerable ireadonlylist ireadonlycollection collection hashset'.split(
    ' ',
  ),
);

export const DICTIONARY_NAMES: ReadonlySet<string> = new Set(
  'dictionary idictionary ireadonlydictionary sorteddictionary ordereddictionary'.split(' '),
);

/** A name in lower case and without its namespace, which `using namespace` lets an author leave out in any part. */
export const shortenName = (name: string): string => name.slice(name.lastIndexOf('.') + 1).toLowerCase();

const RANGE_KINDS = {
  Positive: { min: '0', minExclusive: true },
  NonNegative: { min: '0' },
  Negative: { max: '0', maxExclusive: true },
  NonPositive: { max: '0' },
};

const INLINE_OPTIONS = { Multiline: 'm', Singleline: 's', IgnorePatternWhitespace: 'x' };

function toPattern({ text, options }: NonNullable<ValidationSyntax['pattern']>): Constraints {
  // These change what matches in ways that no pattern can state. PowerShell still checks it.
  if (/ECMAScript|RightToLeft/.test(options)) return {};
  const inline = Object.entries(INLINE_OPTIONS).flatMap(([name, letter]) => (options.includes(name) ? letter : []));
  return {
    pattern: inline.length > 0 ? `(?${inline.join('')})${text}` : text,
    patternIsCaseSensitive: !options.includes('IgnoreCase') || undefined,
  };
}

export function toConstraints(validation: ValidationSyntax = {}): Constraints | undefined {
  const { set, range, rangeKind, length, count, pattern, notNull, notEmpty } = validation;
  // The keys come in any order, and the cache keeps the order that they are given here.
  const order = <T>(bounds?: { min: T; max: T }): typeof bounds => bounds && { min: bounds.min, max: bounds.max };
  const constraints: Constraints = {
    ...(set && { set: [...new Set(set.values)], setIsCaseSensitive: !set.ignoreCase || undefined }),
    range: rangeKind ? RANGE_KINDS[rangeKind] : order(range),
    length: order(length),
    count: order(count),
    ...(pattern && toPattern(pattern)),
    notNull,
    notEmpty,
  };
  return Object.values(constraints).some((value) => value !== undefined) ? constraints : undefined;
}

type Enums = Readonly<Record<string, EnumModel>>;

/** The value as a property of this type reports it, if it is of the type. A function may declare another than its MOF. */
function fit(value: Json, type: TypeModel, enums: Enums): Json | undefined {
  switch (type.kind) {
    case 'any':
      return value;
    case 'nullable':
      return fit(value, type.inner, enums);
    case 'array': {
      const items = (Array.isArray(value) ? value : [value]).map((item) => fit(item, type.item, enums));
      return items.every((item) => item !== undefined) ? items : undefined;
    }
    case 'hashtable':
      return isObject(value) ? value : undefined;
    case 'enum': {
      const text = typeof value === 'string' ? value.toLowerCase() : undefined;
      const members = enums[type.name]?.members ?? [];
      const found = members.find((each) => each.name.toLowerCase() === text || (text && each.value === text));
      // Of two names for one number, .NET may report either.
      return members.some((each) => each !== found && each.value === found?.value) ? undefined : found?.name;
    }
    case 'bool':
      return typeof value === 'boolean' ? value : undefined;
    default:
      if (isIntegerKind(type.kind)) return isInteger(value) ? value : undefined;
      if (['single', 'double', 'decimal'].includes(type.kind)) return isNumber(value) ? value : undefined;
      return typeof value === 'string' && /^(string|char|guid|timespan|uri|version)$/.test(type.kind)
        ? value
        : undefined;
  }
}

const holdsEnum = (type: TypeModel): boolean =>
  type.kind === 'array'
    ? holdsEnum(type.item)
    : type.kind === 'nullable'
      ? holdsEnum(type.inner)
      : type.kind === 'enum';

/** A default as JSON text, where it is certain without running anything. */
export function readDefault(
  source: SourceFile,
  { json, enumParts }: DefaultSyntax = {},
  type: TypeModel,
  enums: Enums,
): string | undefined {
  // pwsh garbles these characters of a Windows-1252 file.
  if (source.legacy && /[\x80-\uffff]|\\u(?!00[0-7])/.test(json ?? '')) return undefined;
  let given = json === undefined ? undefined : parseJson(json);
  if (enumParts && holdsEnum(type)) given = enumParts.length === 1 ? enumParts[0] : [...enumParts];
  const value = given === undefined ? undefined : fit(given, type, enums);
  return value === undefined ? undefined : stringifyJson(value);
}
