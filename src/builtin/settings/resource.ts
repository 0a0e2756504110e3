import type { Context } from '../../base/context';
import { DscError, type Diagnostic } from '../../base/diagnostics';
import { isObject, jsonEquals, toJson, type Json, type JsonObject } from '../../base/json';
import { DEFAULT_SETTINGS } from '../../base/settings';
import { describeSettings } from '../../base/settings/describe';
import { SETTING_FIELDS, SETTINGS_FILE } from '../../base/settings/file-model';
import { createInProcess } from '../../resources/in-process';
import type { Answer } from '../../resources/methods';
import type { Input, Resource, ResourceEntry } from '../../resources/resource';
import { changeUserFile, readUserFile, type UserFile } from './user-file';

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
