import fs from 'node:fs';
import path from 'node:path';
import { DscError, failure, messageOf } from '../../base/diagnostics';
import { isObject, toPlain, type Json, type JsonObject } from '../../base/json';
import { readBytes } from '../../base/json/data';
import { stringifyJson } from '../../base/json/writer';
import { writeAtomically } from '../../base/system/files';
import { decodeText } from '../../base/text/decode';
import { isGenerated } from '../../powershell/schema/staleness';
import { formOfFile } from '../../resources/manifests/read';
import type { ModuleManifests } from './generate';
import { BUNDLE_KEY, isAbout, listShipped, type ShippedFile } from './shipped';

export interface FileOptions {
  /** One `<Module>.dsc.manifests` file for each module, in place of a file for each resource. */
  readonly bundle?: boolean;
  readonly format?: 'json' | 'yaml';
}

/** A file as it is, beside what it should be. */
export type FileChange = { readonly file: string } & (
  | { readonly state: 'current' | 'stale'; readonly before: string; readonly after: string }
  | { readonly state: 'missing'; readonly after: string }
  /** It is the module's, but would not be written now. Only one that was generated is ever removed. */
  | { readonly state: 'orphaned'; readonly isGenerated: boolean }
);

/** The content of each file of a module, by its name without the format's ending. */
export function arrangeManifests(
  { module, manifests }: ModuleManifests,
  { bundle }: FileOptions,
): Map<string, JsonObject> {
  if (!bundle)
    return new Map(Array.from(manifests, ([name, each]) => [`${module.name}.${name}.dsc.adaptedresource`, each]));
  const list: JsonObject = new Map([[BUNDLE_KEY, [...manifests.values()]]]);
  return new Map(manifests.size > 0 ? [[`${module.name}.dsc.manifests`, list]] : []);
}

async function formatContent(content: JsonObject, { format }: FileOptions): Promise<string> {
  if (format !== 'yaml') return `${stringifyJson(content, 2)}\n`;
  const { stringify } = await import('yaml');
  return stringify(toPlain(content, true), { aliasDuplicateObjects: false, compat: 'yaml-1.1', lineWidth: 0 });
}

const contentOf = ({ data }: ShippedFile): Json => (data instanceof DscError ? null : data.value);
const listAt = (content: Json): Json[] => {
  const list = isObject(content) ? content.get(BUNDLE_KEY) : undefined;
  return Array.isArray(list) ? list : [];
};

/** A list may also hold an author's command resources and extensions, which stay. */
function keepOthers(content: JsonObject, existing: ShippedFile, moduleName: string): JsonObject {
  const old = contentOf(existing);
  if (!content.has(BUNDLE_KEY) || !isObject(old)) return content;
  const others = listAt(old).filter((each) => !isAbout(moduleName, each));
  return new Map([...old, [BUNDLE_KEY, [...listAt(content), ...others]]]);
}

function isWhollyGenerated(shipped: ShippedFile): boolean {
  const content = contentOf(shipped);
  const isList = formOfFile(shipped.file) === 'manifests';
  if (isList && (!isObject(content) || content.size > 1 || listAt(content).length > shipped.manifests.length))
    return false;
  return shipped.manifests.every((manifest) => {
    const schema = manifest.get('schema');
    return isObject(schema) && isGenerated(schema.get('embedded'));
  });
}

async function planModule(generated: ModuleManifests, options: FileOptions): Promise<FileChange[]> {
  const { module, folder } = generated;
  const unclaimed = new Set(await listShipped(folder, module.name));
  const changes: FileChange[] = [];
  for (const [stem, content] of arrangeManifests(generated, options)) {
    const name = `${stem}.${options.format ?? 'json'}`;
    // On Windows and macOS a name in another case is the same file, so it is taken as such everywhere.
    const existing = [...unclaimed].find(({ file }) => path.basename(file).toLowerCase() === name.toLowerCase());
    const after = await formatContent(existing ? keepOthers(content, existing, module.name) : content, options);
    if (!existing) {
      changes.push({ file: path.join(folder, name), state: 'missing', after });
      continue;
    }
    unclaimed.delete(existing);
    // Git may have changed the line ends on checkout.
    const before = decodeText(readBytes(existing.file)).replaceAll('\r\n', '\n');
    changes.push({ file: existing.file, state: before === after ? 'current' : 'stale', before, after });
  }
  for (const shipped of unclaimed) {
    if (shipped.manifests.length > 0)
      changes.push({ file: shipped.file, state: 'orphaned', isGenerated: isWhollyGenerated(shipped) });
  }
  return changes;
}

/** Compares the manifests with the files on disk. It writes nothing. */
export async function planFiles(all: readonly ModuleManifests[], options: FileOptions = {}): Promise<FileChange[]> {
  const places = all.map(({ module, folder }) => path.join(folder, module.name).toLowerCase());
  const clash = all.find((_each, i) => places.indexOf(places[i] ?? '') !== i);
  if (clash) {
    throw failure(`Two modules are named ${clash.module.name}`, `their manifests cannot both lie in ${clash.folder}.`, {
      kind: 'input',
    });
  }
  return (await Promise.all(all.map((each) => planModule(each, options)))).flat();
}

/** Writes what is missing or stale, and removes the orphans that were generated. */
export function applyChanges(changes: readonly FileChange[]): void {
  for (const change of changes) {
    try {
      if (change.state === 'missing' || change.state === 'stale') writeAtomically(change.file, change.after);
      else if (change.state === 'orphaned' && change.isGenerated) fs.rmSync(change.file);
    } catch (error) {
      throw failure(`Cannot update ${change.file}`, messageOf(error));
    }
  }
}
