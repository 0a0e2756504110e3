import { randomUUID } from 'node:crypto';
import { check, declare, withMemory } from '../../src/base/windows/api';
import * as registry from '../../src/base/windows/registry';
import { encodeData } from '../../src/builtin/windows/registry-data';
import { toJson } from '../../src/base/json';
import { IS_WINE, testUnless } from '../support/platform';
import type { Sandbox } from '../support/sandbox';

/** For a test that changes what belongs to the whole machine, as only Wine's own can bear. */
export const testOnScratchMachine = testUnless(
  !IS_WINE,
  "it changes the machine's registry, so it runs only under Wine",
);

/** A key of the test's own, which does not exist yet and is removed with the sandbox. */
export function claimKey(box: Sandbox, key = `HKCU\\Software\\dsc-test-${randomUUID()}`): string {
  box.defer(() => registry.deleteKey(registry.parseKey(key)));
  return key;
}

/** Sets a value, by its `valueData`, for as long as the sandbox lasts. */
export function lendValue(box: Sandbox, path: string, name: string, data): void {
  const key = registry.parseKey(path);
  const before = registry.readValue(key, name);
  box.defer(() => (before ? registry.write(key, { name, ...before }) : registry.deleteValue(key, name)));
  registry.write(key, { name, ...encodeData(toJson(data)) });
}

export const MACHINE_VARIABLES = 'HKLM\\SYSTEM\\CurrentControlSet\\Control\\Session Manager\\Environment';
export const USER_VARIABLES = 'HKCU\\Environment';

/** Gives a file or a folder an access list by which everyone may do anything. */
export function openToEveryone(file: string): void {
  const parse = declare(
    'advapi32',
    'int ConvertStringSecurityDescriptorToSecurityDescriptorW(str16, uint32_t, _Out_ void **, void *)',
  );
  const apply = declare('advapi32', 'int SetFileSecurityW(str16, uint32_t, void *)');
  withMemory(
    (place) => parse('D:P(A;;FA;;;WD)', 1, place, null),
    (descriptor) => check(apply(file, 0x4, descriptor), `Cannot open ${file} to everyone`),
  );
}
