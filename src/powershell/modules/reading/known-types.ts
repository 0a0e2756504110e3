import type { TypeModel } from '../model';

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
