// What Windows keeps for the machine and for this user, and no variable of a running process tells.
import { declare, koffi, withMemory } from './api';
import { parseKey, readValues, textOf, VALUE_TYPES } from './registry';

const GetKnownFolderPath = declare('shell32', 'int SHGetKnownFolderPath(void *, uint32_t, void *, _Out_ void **)');
const CoTaskMemFree = declare('ole32', 'void CoTaskMemFree(void *)');

/** The GUID FDD39AD0-238F-46AF-ADB4-6C85480369C7, as it lies in memory. */
const DOCUMENTS = 'd09ad3fd8f23af46adb46c85480369c7';
const EVEN_IF_MISSING = 0x4000;

const KEYS = {
  machine: 'HKLM\\SYSTEM\\CurrentControlSet\\Control\\Session Manager\\Environment',
  user: 'HKCU\\Environment',
};

export interface StoredVariable {
  readonly name: string;
  readonly text: string;
  /** `%NAME%` in it stands for another variable. */
  readonly expands: boolean;
}

export function readStoredVariables(scope: keyof typeof KEYS): StoredVariable[] {
  return [...readValues(parseKey(KEYS[scope]))]
    .filter(([name, { type }]) => name !== '' && [VALUE_TYPES.String, VALUE_TYPES.ExpandString].includes(type))
    .map(([name, value]) => ({ name, text: textOf(value), expands: value.type === VALUE_TYPES.ExpandString }));
}

/** OneDrive or a policy may have moved it anywhere, under any name. An account with no profile has none. */
export function findDocuments(): string | undefined {
  return withMemory(
    (place) => GetKnownFolderPath(Buffer.from(DOCUMENTS, 'hex'), EVEN_IF_MISSING, null, place),
    (pointer) => (pointer ? koffi().decode.string16(pointer) : undefined),
    CoTaskMemFree,
  );
}
