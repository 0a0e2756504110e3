import type { Context } from '../../base/context';
import { parseJson } from '../../base/json/parser';
import { invoke } from '../commands/invoke';
import { warnOfFailure } from '../discovery/attempts';
import { readCapabilities, readKind, readTypeName, readVersion } from '../manifests/common';
import { readFields, type Field } from '../manifests/fields';
import type { ResourceManifest } from '../manifests/model';
import { createEntry, type ResourceEntry } from '../resource';

const KEYS = Object.keys(createEntry({ type: '', version: '', capabilities: [], path: '', directory: '' }));

function readEntry(root: Field): ResourceEntry {
  root.object(KEYS);
  return createEntry({
    type: readTypeName(root.required('type')),
    kind: readKind(root.required('kind')),
    version: readVersion(root.required('version')),
    capabilities: readCapabilities(root.required('capabilities')),
    path: root.required('path').text(),
    directory: root.required('directory').text(),
    requireAdapter: readTypeName(root.required('requireAdapter')),
    deprecationMessage: root.optional('deprecationMessage')?.text(),
    description: root.optional('description')?.text(),
    author: root.optional('author')?.text(),
    properties: root
      .optional('properties')
      ?.items()
      .map((item) => item.text()),
    schema: root.optional('schema')?.object(),
    implementedAs: root.optional('implementedAs')?.value,
    targetResource: root.optional('targetResource')?.value,
    manifest: root.optional('manifest')?.value,
    adaptedContent: root.optional('adaptedContent')?.value,
  });
}

/** What the `list` program of an adapter prints. A bad line, or a program that fails, is only a warning. */
export async function listAdapted(context: Context, adapter: ResourceManifest): Promise<ResourceEntry[]> {
  const command = adapter.adapter?.list;
  if (!command) return [];
  const stdout = await invoke(context, adapter, command).catch((error: unknown) => {
    warnOfFailure(context, `Skipped the adapter '${adapter.type}'`, error);
    return '';
  });
  return stdout.split('\n').flatMap((line, index) => {
    if (line.trim() === '') return [];
    try {
      return [readFields({ value: parseJson(line) }, 'Invalid entry', readEntry)];
    } catch (error) {
      warnOfFailure(context, `Skipped line ${index + 1} of the list of '${adapter.type}'`, error);
      return [];
    }
  });
}
