import fs from 'node:fs';
import { readBytes } from '../../base/data';
import { failure, messageOf } from '../../base/diagnostics';
import { writeAtomically } from '../../base/files';
import { isObject, toPlain, type JsonObject } from '../../base/json';
import { stringifyJson } from '../../base/json-text';
import { pathsOf, type Machine } from '../../base/machine';
import { dscDirectory } from '../../base/paths';
import { findSettingsFiles, SETTINGS_NAME } from '../../base/settings/places';
import { parseSettings } from '../../base/settings/read';
import { decodeText } from '../../base/text';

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
