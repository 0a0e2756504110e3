import { isObject, type Json } from '../../base/json';
import type { Data } from '../../base/json/data';
import { readAdaptedManifest } from './adapted-manifest';
import { readExtensionManifest } from './extension-manifest';
import { readFields, type Field } from './fields';
import type { Manifest } from './model';
import { readResourceManifest } from './resource-manifest';

const FORMS = ['adaptedresource', 'extension', 'manifests', 'resource'] as const;

/** What a file holds, as its name says it. `manifests` is a list of the others. */
export type FileForm = (typeof FORMS)[number];

export const MANIFEST_SUFFIXES: readonly string[] = FORMS.flatMap((form) =>
  ['json', 'yaml', 'yml'].map((format) => `.dsc.${form}.${format}`),
);

export const MANIFEST_GLOB = `*.dsc.(${FORMS.join('|')}).(json|yaml|yml)`;

/** Nothing for a file that is no manifest. Letter case is ignored. */
export function formOfFile(name: string): FileForm | undefined {
  const form = /\.dsc\.(\w+)\.(?:json|ya?ml)$/i.exec(name)?.[1]?.toLowerCase();
  return form === undefined ? undefined : FORMS.find((each) => each === form);
}

/** The form of a manifest that has no file. Each kind has keys that the others refuse. */
export function formOfContent(content: Json): FileForm {
  const hasAny = (...keys: string[]): boolean => isObject(content) && keys.some((key) => content.has(key));
  if (hasAny('requireAdapter')) return 'adaptedresource';
  if (hasAny('discover', 'secret', 'import', 'importParameters')) return 'extension';
  return !hasAny('type') && hasAny('resources', 'adaptedResources', 'extensions') ? 'manifests' : 'resource';
}

function readList(root: Field, file: string): Manifest[] {
  root.object();
  const itemsOf = (key: string): Field[] => root.optional(key)?.items() ?? [];
  return [
    ...itemsOf('adaptedResources').map((item) => readAdaptedManifest(item, file)),
    ...itemsOf('resources').map((item) => readResourceManifest(item, file)),
    ...itemsOf('extensions').map((item) => readExtensionManifest(item, file)),
  ];
}

const READERS: Readonly<Record<FileForm, (root: Field, file: string) => Manifest | Manifest[]>> = {
  adaptedresource: readAdaptedManifest,
  extension: readExtensionManifest,
  manifests: readList,
  resource: readResourceManifest,
};

/** The manifests in parsed data. It fails with all their faults, so one bad entry discards a whole list. */
export function readManifests(data: Data, form: FileForm, file: string): Manifest[] {
  return [readFields(data, 'Invalid manifest', (root) => READERS[form](root, file))].flat();
}
