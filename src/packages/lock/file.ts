// dsc.lock.json. docs/packages.md describes it.
import path from 'node:path';
import type { ReadFile } from '../../base/context/origin';
import { failure } from '../../base/diagnostics';
import { isInteger, memberOf } from '../../base/json';
import { parseData } from '../../base/json/data';
import { stringifyJson } from '../../base/json/writer';
import { decodeText } from '../../base/text/decode';
import { compareText } from '../../base/text/match';
import { isModuleVersion } from '../../powershell/modules/module-version';
import { readFields, type Field } from '../../resources/manifests/fields';
import { isSemVer, withoutLabel } from '../../resources/versions';
import { isModuleName } from '../names';

const VERSION = 1;

export type LockEntry = {
  readonly name: string;
  /** SemVer, with a fourth number after a plus. */
  readonly version: string;
  /** The name of its version folder, which is the `ModuleVersion` of its manifest. */
  readonly folder: string;
  readonly repository: string;
  /** Only that of a server, since a folder's path is the machine's own. */
  readonly url?: string;
  /** The SHA-256 of its content. */
  readonly hash: string;
  /** The versions that it takes of other modules, by their names, as NuGet writes a range. */
  readonly requires: ReadonlyMap<string, string>;
  /** The types of its DSC manifests. */
  readonly types: readonly string[];
};

export interface Lock {
  /** The documents that share it, by their paths from its folder. */
  readonly documents: readonly string[];
  /** The modules that are locked though no document names a resource of theirs. */
  readonly extra: readonly string[];
  /** The modules and the types that are left to the machine. */
  readonly external: readonly string[];
  readonly modules: readonly LockEntry[];
}

export const EMPTY_LOCK: Lock = { documents: [], extra: [], external: [], modules: [] };

export const folderOf = (root: string, { name, folder }: Pick<LockEntry, 'name' | 'folder'>): string =>
  path.join(root, name, folder);

const usualFolderOf = (version: string): string => withoutLabel(version).replace('+', '.');

const readTexts = (field: Field | undefined): string[] => field?.items().map((item) => item.text()) ?? [];

function readEntry(name: string, field: Field): LockEntry {
  field.object(['version', 'folder', 'repository', 'url', 'hash', 'requires', 'types']);
  if (!isModuleName(name)) field.fail('is not the name of a module.', true);
  const version = field
    .required('version')
    .textThat((text) => isSemVer(text) && isModuleVersion(usualFolderOf(text)), 'a version');
  const requires = field.optional('requires');
  const hash = field.required('hash').textThat((text) => /^sha256:[\da-f]{64}$/.test(text), 'sha256: and 64 digits');
  return {
    name,
    version,
    folder: field.optional('folder')?.textThat(isModuleVersion, 'a version') ?? usualFolderOf(version),
    repository: field.required('repository').text(),
    url: field.optional('url')?.text(),
    hash: hash.slice('sha256:'.length),
    requires: new Map([...(requires?.object().keys() ?? [])].map((key) => [key, requires?.required(key).text() ?? ''])),
    types: readTexts(field.optional('types')),
  };
}

export async function parseLock({ path: file, bytes }: ReadFile): Promise<Lock> {
  const data = await parseData(decodeText(bytes), file);
  const version = memberOf(data.value, 'lockVersion');
  if (isInteger(version) && version > VERSION) {
    throw failure(`Cannot read ${file}`, `it has the format ${version}, which needs a later dsc-bridge.`);
  }
  return readFields(data, 'Invalid lock', (root) => {
    root.object(['lockVersion', 'documents', 'extra', 'external', 'modules']);
    if (version !== VERSION) (root.optional('lockVersion') ?? root).fail(`needs 'lockVersion' to be ${VERSION}.`);
    const modules = root.required('modules');
    const names = [...modules.object().keys()];
    if (new Set(names.map((name) => name.toLowerCase())).size < names.length) modules.fail('names a module twice.');
    return {
      documents: readTexts(root.optional('documents')),
      extra: readTexts(root.optional('extra')),
      external: readTexts(root.optional('external')),
      modules: names.map((name) => readEntry(name, modules.required(name))),
    };
  });
}

const byName = (a: string, b: string): number => compareText(a.toLowerCase(), b.toLowerCase()) || compareText(a, b);
const sortKeys = <T>(entries: Iterable<readonly [string, T]>): Map<string, T> =>
  new Map([...entries].sort(([a], [b]) => byName(a, b)));
const toList = (names: readonly string[]): string[] | undefined =>
  names.length > 0 ? [...new Set(names)].sort(byName) : undefined;

/** The same lock gives the same text on every machine. */
export function formatLock({ documents, extra, external, modules }: Lock): string {
  const entries = modules.map(({ name, version, folder, repository, url, hash, requires, types }) => {
    const entry = {
      ...{ version, folder: folder === usualFolderOf(version) ? undefined : folder, repository, url },
      ...{ hash: `sha256:${hash}`, requires: requires.size > 0 ? sortKeys(requires) : undefined, types: toList(types) },
    };
    return [name, entry] as const;
  });
  const lists = { documents: toList(documents), extra: toList(extra), external: toList(external) };
  return `${stringifyJson({ lockVersion: VERSION, ...lists, modules: sortKeys(entries) }, 2)}\n`;
}
