import fs from 'node:fs';
import type { Context } from '../base/context';
import { pathsOf, type Machine } from '../base/context/machine';
import { DEFAULT_SETTINGS } from '../base/context/settings';
import { DscError, failure, messageOf, type Diagnostic } from '../base/diagnostics';
import { isObject, jsonEquals, toJson, toPlain, type Json, type JsonObject } from '../base/json';
import { readBytes } from '../base/json/data';
import { stringifyJson } from '../base/json/writer';
import { writeAtomically } from '../base/system/files';
import { dscDirectory } from '../base/system/paths';
import { decodeText } from '../base/text/decode';
import { createInProcess } from '../resources/operations/in-process';
import type { Answer } from '../resources/operations/sequences';
import type { Input, Resource, ResourceEntry } from '../resources/resource';
import { describeSettings } from '../settings/describe';
import { SETTING_FIELDS, SETTINGS_FILE } from '../settings/file-model';
import { findSettingsFiles, SETTINGS_NAME } from '../settings/places';
import { parseSettings } from '../settings/read';

export interface UserFile {
  readonly path: string;
  /** Absent where there is no file yet. */
  readonly text?: string;
  readonly values: JsonObject;
}

/** It fails for a file that cannot be read, which must not be taken for an empty one and overwritten. */
export async function readUserFile(machine: Machine): Promise<UserFile> {
  const folder = dscDirectory(machine);
  const [path] = findSettingsFiles(machine, folder);
  if (path === undefined) {
    return { path: pathsOf(machine).resolve(machine.cwd, folder, `${SETTINGS_NAME}.json`), values: new Map() };
  }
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

/** Sets each key, or removes it for null. Other keys, YAML's comments, the file's mode and a link to it all stay. */
export async function changeUserFile({ path, text, values }: UserFile, changes: JsonObject): Promise<void> {
  try {
    const edited = path.endsWith('.json') ? editJson(values, changes) : await editYaml(text ?? '', changes);
    if (text === undefined) writeAtomically(path, edited, 0o644);
    else writeAtomically(fs.realpathSync(path), edited, fs.statSync(path).mode & 0o777);
  } catch (error) {
    throw failure(`Cannot write ${path}`, messageOf(error));
  }
}

/** Every setting, as null where the file does not have it. */
const toState = (values: JsonObject): JsonObject =>
  new Map(Object.keys(SETTING_FIELDS).map((key) => [key, values.get(key) ?? null]));

/** A file must give every field of a key, so those that an instance leaves out stay as they are or get their default. */
function complete(key: string, wanted: Json, current: Json | undefined): Json {
  if (!isObject(wanted)) return wanted;
  const defaults = describeSettings({ settings: DEFAULT_SETTINGS, origins: new Map() })
    .filter(({ name }) => name.startsWith(`${key}.`))
    .map(({ name, value }) => [name.slice(key.length + 1), toJson(value)] as const);
  return new Map([...defaults, ...(isObject(current) ? current : []), ...wanted]);
}

/** The order of directories counts, which it does not in the engine's own comparison. */
function findChanges({ values }: UserFile, input: Input): JsonObject {
  const wanted = [...(isObject(input) ? input : [])].filter(([key]) => Object.hasOwn(SETTING_FIELDS, key));
  const completed = wanted.map(([key, value]) => [key, complete(key, value, values.get(key))] as const);
  return new Map(completed.filter(([key, value]) => !jsonEquals(value, values.get(key) ?? null)));
}

/** A faulty field that the file has and the instance does not name would make the whole key void. */
function checkChanges(file: UserFile, changes: JsonObject): void {
  const faults: Diagnostic[] = [];
  SETTINGS_FILE.read(new Map([...changes].filter(([, value]) => value !== null)), [], faults);
  const errors = faults.filter(({ severity }) => severity === 'error');
  if (errors.length === 0) return;
  throw new DscError(
    errors.map(({ summary, severity, detail }) => ({ severity, summary: `${summary} in ${file.path}`, detail })),
  );
}

async function change(context: Context, input: Input, whatIf: boolean): Promise<Answer> {
  const file = await readUserFile(context);
  const changes = findChanges(file, input);
  checkChanges(file, changes);
  if (!whatIf && changes.size > 0) await changeUserFile(file, changes);
  return { state: toState(new Map([...file.values, ...changes])), names: [...changes.keys()] };
}

export const createSettingsResource = (entry: ResourceEntry): Resource =>
  createInProcess(entry, {
    get: async (context) => toState((await readUserFile(context)).values),
    async test(context, input) {
      const file = await readUserFile(context);
      return { state: toState(file.values), names: [...findChanges(file, input).keys()] };
    },
    set: (context, input) => change(context, input, false),
    whatIf: (context, input) => change(context, input, true),
    takesMetadata: false,
  });
