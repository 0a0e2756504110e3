// One key or value of the registry, as `Registry` and each item of `RegistryList` describe it.
import { diagnosticsOf, errorAt, warningAt, type Diagnostic } from '../../base/diagnostics';
import { jsonEquals, memberOf, toObject, type Json, type JsonObject } from '../../base/json';
import { unwrapAll } from '../../base/secrets';
import * as registry from '../../base/windows/registry';
import { decodeData, encodeData } from './registry-data';

/** What a set would do to an entry. */
export interface Plan {
  readonly before: JsonObject;
  /** For a removal it still names the value, which a state does not once its key is gone. */
  readonly after: JsonObject;
  readonly differing: string[];
  readonly notes: string[];
}

export const refuseOfflineHive = (input: Json | undefined): Diagnostic[] =>
  (memberOf(input, 'registryFilePath') ?? null) === null
    ? []
    : [
        errorAt(
          'An offline hive is not supported',
          "install Microsoft's registry resource, which then takes the place of ours.",
          { path: ['registryFilePath'], atKey: true },
        ),
      ];

export class RegistryEntry {
  readonly #given: Json;
  readonly #keyPath: string;
  readonly #name: string | undefined;
  readonly #data: Json | undefined;
  readonly #exists: boolean;

  /** The input has passed the schema. */
  constructor(input: Json | undefined, exists = true) {
    // The registry holds plain text, so a secure value is taken wherever its content would be.
    this.#given = unwrapAll(input ?? null);
    const [keyPath, name, data, exist] = ['keyPath', 'valueName', 'valueData', '_exist'].map((key) =>
      memberOf(this.#given, key),
    );
    this.#keyPath = typeof keyPath === 'string' ? keyPath : '';
    this.#name = typeof name === 'string' ? name : undefined;
    this.#data = data ?? undefined;
    this.#exists = exists && exist !== false;
  }

  get #key(): registry.Key {
    return registry.parseKey(this.#keyPath);
  }

  get identity(): string {
    return JSON.stringify([registry.formatKey(this.#key), this.#name]).toLowerCase();
  }

  /** What the schema cannot say. `isChange` is set where the entry is to be set or deleted. */
  check(isChange: boolean): Diagnostic[] {
    const faults = refuseOfflineHive(this.#given);
    const at = { path: ['keyPath'] };
    try {
      const isWhole = this.#key.names.length > 0 && !/\\(\\|$)/.test(this.#keyPath);
      // Such a path is what an expression makes of an empty name, and would delete the parent with all that it holds.
      if (isChange && !this.#exists && this.#name === undefined && !isWhole) {
        faults.push(
          errorAt('Cannot delete this key', 'keyPath is a hive, or has a backslash with no name after it.', at),
        );
      }
    } catch (error) {
      faults.push(...diagnosticsOf(error).map((each) => ({ ...each, ...at })));
    }
    if (isChange && this.#name === undefined && this.#data !== undefined) {
      const meaning = this.#exists ? 'only the key is made' : 'the whole key is deleted';
      const detail = `there is no valueName, so ${meaning}. For the key's default value, give valueName: ''.`;
      faults.push(warningAt('valueData has no effect', detail, { path: ['valueData'], atKey: true }));
    }
    return faults;
  }

  /** As in Microsoft's resource, `_exist` is there only when it is false. */
  read(): JsonObject {
    const [key, keyPath, valueName] = [this.#key, this.#keyPath, this.#name];
    if (!registry.hasKey(key)) return toObject({ keyPath, _exist: false });
    if (valueName === undefined) return toObject({ keyPath });
    const value = registry.readValue(key, valueName);
    return toObject({ keyPath, valueName, ...(value ? { valueData: decodeData(value) } : { _exist: false }) });
  }

  plan(): Plan {
    const [keyPath, valueName] = [this.#keyPath, this.#name];
    const before = this.read();
    const isThere = !before.has('_exist');
    const unchanged = { before, after: before, differing: [], notes: [] };
    if (!this.#exists) {
      if (!isThere) return unchanged;
      const note =
        valueName === undefined
          ? `Would delete subkey '${this.#key.names.at(-1) ?? ''}', with all its keys and values`
          : `Would delete value '${valueName}'`;
      return { before, after: toObject({ keyPath, valueName, _exist: false }), differing: ['_exist'], notes: [note] };
    }
    if (isThere && this.#holdsData()) return unchanged;
    const after = toObject({
      keyPath,
      valueName,
      valueData: valueName === undefined ? undefined : decodeData(encodeData(this.#data)),
    });
    const added = ['valueName', 'valueData'].filter((name) => after.has(name) && !before.has(name));
    const notes = this.#listMissingKeys().map((name) => `Would create key '${name}'`);
    return { before, after, differing: isThere ? ['valueData'] : [...added, '_exist'], notes };
  }

  /** Gives what differed. A value that exists keeps its data unless other data is asked for. */
  apply(): string[] {
    const { differing } = this.plan();
    const [key, name] = [this.#key, this.#name];
    if (differing.length === 0) return differing;
    if (this.#exists) registry.write(key, name === undefined ? undefined : { name, ...encodeData(this.#data) });
    else if (name === undefined) registry.deleteKey(key);
    else registry.deleteValue(key, name);
    return differing;
  }

  /** The type, the letter case and the order of a list all count. */
  #holdsData(): boolean {
    if (this.#name === undefined || this.#data === undefined) return true;
    const [wanted, actual] = [encodeData(this.#data), registry.readValue(this.#key, this.#name)];
    return actual?.type === wanted.type && jsonEquals(decodeData(actual) ?? null, decodeData(wanted) ?? null);
  }

  #listMissingKeys(): string[] {
    const { hive, names } = this.#key;
    return names.filter((_, index) => !registry.hasKey({ hive, names: names.slice(0, index + 1) }));
  }
}
