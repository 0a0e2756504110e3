// Keys and values of the registry, as bytes. A 32-bit Node sees the same keys as any other.
import { failure } from '../diagnostics';
import { declare, WindowsError, type Handle } from './api';

const OpenKey = declare('advapi32', 'int RegOpenKeyExW(intptr_t, str16, uint32_t, uint32_t, _Out_ intptr_t *)');
const CreateKey = declare(
  'advapi32',
  'int RegCreateKeyExW(intptr_t, str16, uint32_t, void *, uint32_t, uint32_t, void *, _Out_ intptr_t *, void *)',
);
const CloseKey = declare('advapi32', 'int RegCloseKey(intptr_t)');
const QueryValue = declare(
  'advapi32',
  'int RegQueryValueExW(intptr_t, str16, void *, _Out_ uint32_t *, void *, _Inout_ uint32_t *)',
);
const SetValue = declare('advapi32', 'int RegSetValueExW(intptr_t, str16, uint32_t, uint32_t, void *, uint32_t)');
const DeleteValue = declare('advapi32', 'int RegDeleteValueW(intptr_t, str16)');
const DeleteTree = declare('advapi32', 'int RegDeleteTreeW(intptr_t, str16)');
const DeleteKey = declare('advapi32', 'int RegDeleteKeyExW(intptr_t, str16, uint32_t, uint32_t)');
const EnumValue = declare(
  'advapi32',
  'int RegEnumValueW(intptr_t, uint32_t, void *, _Inout_ uint32_t *, void *, void *, void *, void *)',
);

const HIVES: readonly (readonly [short: string, long: string, handle: number])[] = [
  ['HKCR', 'HKEY_CLASSES_ROOT', 0x80000000],
  ['HKCU', 'HKEY_CURRENT_USER', 0x80000001],
  ['HKLM', 'HKEY_LOCAL_MACHINE', 0x80000002],
  ['HKU', 'HKEY_USERS', 0x80000003],
  ['HKCC', 'HKEY_CURRENT_CONFIG', 0x80000005],
];

export const VALUE_TYPES = { None: 0, String: 1, ExpandString: 2, Binary: 3, DWord: 4, MultiString: 7, QWord: 11 };

const RIGHTS = { query: 0x1, set: 0x2, empty: 0x1 | 0x2 | 0x8 | 0x10000 };
const NATIVE_VIEW = 0x100;
const [NOT_FOUND, MORE_DATA, NO_MORE_ITEMS] = [2, 234, 259];
const LONGEST_NAME = 16_384;

export interface Key {
  /** The short name. */
  readonly hive: string;
  readonly names: readonly string[];
}

export interface Value {
  readonly type: number;
  readonly bytes: Buffer;
}

/** Reads `HKLM\Software\…`. The hive may have its long name, any letter case, and PowerShell's colon. */
export function parseKey(path: string): Key {
  const [first = '', ...names] = path.split('\\');
  const [hive] = HIVES.find((each) => each.includes(first.toUpperCase().replace(/:$/, ''))) ?? [];
  if (hive !== undefined) return { hive, names: names.filter(Boolean) };
  const hives = HIVES.map(([short]) => short).join(', ');
  throw failure('Invalid key path', `it must start with one of ${hives}, or its long name, and have backslashes.`);
}

export const formatKey = ({ hive, names }: Key): string => [hive, ...names].join('\\');

// The handle of a hive is negative, also where handles have 64 bits.
const hiveOf = ({ hive }: Key): Handle => (HIVES.find(([short]) => short === hive)?.[2] ?? 0) | 0;

function expect(code: number, verb: string, key: Key, ...harmless: number[]): boolean {
  if (code === 0 || harmless.includes(code)) return code === 0;
  throw new WindowsError(`Cannot ${verb} ${formatKey(key)}`, code);
}

function withKey<Result>([handle = 0]: readonly Handle[], use: (handle: Handle) => Result): Result {
  try {
    return use(handle);
  } finally {
    CloseKey(handle);
  }
}

/** It gives nothing where there is no such key. */
function open<Result>(key: Key, right: keyof typeof RIGHTS, use: (handle: Handle) => Result): Result | undefined {
  const opened = [0];
  const code = OpenKey(hiveOf(key), key.names.join('\\'), 0, RIGHTS[right] | NATIVE_VIEW, opened);
  return expect(code, right === 'query' ? 'read' : 'change', key, NOT_FOUND) ? withKey(opened, use) : undefined;
}

export const hasKey = (key: Key): boolean => open(key, 'query', () => true) ?? false;

function query(key: Key, handle: Handle, name: string): Value | undefined {
  for (let size = 256; ;) {
    const [type, length, bytes] = [[0], [size], Buffer.alloc(size)];
    const code = QueryValue(handle, name, null, type, bytes, length);
    size = length[0] ?? 0;
    if (code === MORE_DATA) continue;
    return expect(code, 'read', key, NOT_FOUND) ? { type: type[0] ?? 0, bytes: bytes.subarray(0, size) } : undefined;
  }
}

export const readValue = (key: Key, name: string): Value | undefined =>
  open(key, 'query', (handle) => query(key, handle, name));

export function readValues(key: Key): Map<string, Value> {
  const values = new Map<string, Value>();
  const text = Buffer.alloc(2 * LONGEST_NAME);
  open(key, 'query', (handle) => {
    for (let index = 0; ; index++) {
      const length = [LONGEST_NAME];
      if (!expect(EnumValue(handle, index, text, length, null, null, null, null), 'read', key, NO_MORE_ITEMS)) return;
      const name = text.toString('utf16le', 0, 2 * (length[0] ?? 0));
      const value = query(key, handle, name);
      if (value) values.set(name, value);
    }
  });
  return values;
}

/** The text of a value of one of the two string types, which need not end in a NUL. */
export const textOf = ({ bytes }: Value): string => bytes.toString('utf16le').replace(/\0[^]*/, '');

/** Makes the key and those above it, where they are missing, and then sets any value. */
export function write(key: Key, value?: Value & { readonly name: string }): void {
  const opened = [0];
  const right = value ? RIGHTS.set : RIGHTS.query;
  expect(
    CreateKey(hiveOf(key), key.names.join('\\'), 0, null, 0, right | NATIVE_VIEW, null, opened, null),
    'change',
    key,
  );
  withKey(opened, (handle) => {
    if (value) expect(SetValue(handle, value.name, 0, value.type, value.bytes, value.bytes.length), 'change', key);
  });
}

export function deleteValue(key: Key, name: string): void {
  open(key, 'set', (handle) => expect(DeleteValue(handle, name), 'change', key, NOT_FOUND));
}

/** Deletes a key with all that is below it. */
export function deleteKey(key: Key): void {
  if (key.names.length === 0) throw failure(`Cannot delete ${key.hive}`, 'it is a hive.');
  const isThere = open(key, 'empty', (handle) => expect(DeleteTree(handle, null), 'delete', key));
  if (isThere) expect(DeleteKey(hiveOf(key), key.names.join('\\'), NATIVE_VIEW, 0), 'delete', key, NOT_FOUND);
}
