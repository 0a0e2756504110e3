// A resource that manages one settings file, key by key.
import fs from 'node:fs';
import type { Context } from '../../base/context';
import { DEFAULT_SETTINGS } from '../../base/context/settings';
import { DscError, failure, messageOf } from '../../base/diagnostics';
import { isObject, jsonEquals, toJson, toPlain, type Json, type JsonObject } from '../../base/json';
import { readBytes } from '../../base/json/data';
import { stringifyJson } from '../../base/json/writer';
import { writeAtomically } from '../../base/system/files';
import { decodeText } from '../../base/text/decode';
import { createInProcess } from '../../resources/operations/in-process';
import type { Answer } from '../../resources/operations/sequences';
import type { Input, Resource, ResourceEntry } from '../../resources/resource';
import { describeSettings } from '../../settings/describe';
import { SETTING_FIELDS } from '../../settings/file-model';
import { parseSettings } from '../../settings/read';

/** What a set is about to write. */
export interface Edit {
  readonly path: string;
  readonly text: string;
  /** The keys that it sets, or removes with null. */
  readonly changes: JsonObject;
  readonly whatIf: boolean;
}

export interface ManagedFile {
  readonly keys: readonly string[];
  /** The file that there is, or else where a new one goes. */
  locate(context: Context): { readonly path: string; readonly exists: boolean };
  /** Fails where the edit must not be made. */
  check(context: Context, edit: Edit): Promise<void> | void;
  /** Makes the folder of a new file. */
  prepare?(context: Context, path: string): void;
}

interface Stored {
  readonly path: string;
  /** Absent where there is no file yet. */
  readonly text?: string;
  readonly values: JsonObject;
}

/** It fails for a file that cannot be read, which must not be taken for an empty one and overwritten. */
async function readStored(context: Context, managed: ManagedFile): Promise<Stored> {
  const { path, exists } = managed.locate(context);
  if (!exists) return { path, values: new Map() };
  const text = decodeText(readBytes(path));
  const { value: values } = await parseSettings(text, path);
  if (!isObject(values)) throw failure(`Cannot read ${path}`, 'it does not hold an object.');
  return { path, text, values };
}

async function editYaml(text: string, changes: JsonObject): Promise<string> {
  const { parseDocument } = await import('yaml');
  const document = parseDocument(text, { intAsBigInt: true });
  for (const [key, value] of changes) {
    if (value === null) document.delete(key);
    else document.set(key, toPlain(value));
  }
  return document.toString({ lineWidth: 0 });
}

function editJson(values: JsonObject, changes: JsonObject): string {
  const edited = [...new Map([...values, ...changes])].filter(([key]) => changes.get(key) !== null);
  return `${stringifyJson(new Map(edited), 2)}\n`;
}

/** Other keys, YAML's comments, the file's mode and a link to it all stay. */
async function store(
  context: Context,
  managed: ManagedFile,
  old: Stored,
  changes: JsonObject,
  whatIf: boolean,
): Promise<void> {
  const { path } = old;
  try {
    const text = path.endsWith('.json') ? editJson(old.values, changes) : await editYaml(old.text ?? '', changes);
    await managed.check(context, { path, text, changes, whatIf });
    if (whatIf) return;
    const isNew = old.text === undefined;
    if (isNew) managed.prepare?.(context, path);
    const [target, mode] = isNew ? [path, 0o644] : [fs.realpathSync(path), fs.statSync(path).mode & 0o777];
    writeAtomically(target, text, mode);
    // A policy that the umask hid from other users would stop all their commands.
    fs.chmodSync(target, mode);
  } catch (error) {
    throw error instanceof DscError ? error : failure(`Cannot write ${path}`, messageOf(error));
  }
}

/** A file must give every field of a setting, so those that an instance leaves out stay as they are or get their default. */
function complete(key: string, wanted: Json, current: Json | undefined): Json {
  if (!isObject(wanted)) return wanted;
  const defaults = describeSettings({ settings: DEFAULT_SETTINGS, origins: new Map() })
    .filter(({ name }) => Object.hasOwn(SETTING_FIELDS, key) && name.startsWith(`${key}.`))
    .map(({ name, value }) => [name.slice(key.length + 1), toJson(value)] as const);
  const all = new Map([...defaults, ...(isObject(current) ? current : []), ...wanted]);
  return new Map([...all].filter(([name]) => wanted.get(name) !== null));
}

export function createFileResource(entry: ResourceEntry, managed: ManagedFile): Resource {
  /** Every key, as null where the file does not have it. */
  const toState = (values: JsonObject): JsonObject =>
    new Map(managed.keys.map((key) => [key, values.get(key) ?? null]));

  /** The order of a list counts, which it does not in the engine's own comparison. */
  function findChanges({ values }: Stored, input: Input): JsonObject {
    const wanted = [...(isObject(input) ? input : [])].filter(([key]) => managed.keys.includes(key));
    const completed = wanted.map(([key, value]) => [key, complete(key, value, values.get(key))] as const);
    return new Map(completed.filter(([key, value]) => !jsonEquals(value, values.get(key) ?? null)));
  }

  async function change(context: Context, input: Input, whatIf: boolean): Promise<Answer> {
    const old = await readStored(context, managed);
    const changes = findChanges(old, input);
    if (changes.size > 0) await store(context, managed, old, changes, whatIf);
    return { state: toState(new Map([...old.values, ...changes])), names: [...changes.keys()] };
  }

  return createInProcess(entry, {
    get: async (context) => toState((await readStored(context, managed)).values),
    async test(context, input) {
      const stored = await readStored(context, managed);
      return { state: toState(stored.values), names: [...findChanges(stored, input).keys()] };
    },
    set: (context, input) => change(context, input, false),
    whatIf: (context, input) => change(context, input, true),
    claim: () => 'the file',
    takesMetadata: false,
  });
}
