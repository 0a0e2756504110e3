// A bill of materials in CycloneDX 1.6. It has no time and no serial number, so the same parts give the same text.
import { stringifyJson } from '../../base/json/writer';
import { compareText, sameName } from '../../base/text/match';
import { type Content } from '../files/content';
import { toNuGetVersion } from '../install/wishes';
import type { LockEntry } from '../lock/file';

const toHashes = (content: string | undefined): { alg: string; content?: string }[] => [{ alg: 'SHA-256', content }];

const purlOf = ({ name, version }: LockEntry): string => `pkg:nuget/${name}@${toNuGetVersion(version)}`;

/** `files` are the document and what it loads, by their paths from its folder. */
export function formatSbom(document: string, files: Content, modules: readonly LockEntry[]): string {
  const describeFile = (name: string): Record<string, string | ReturnType<typeof toHashes>> => ({
    type: 'file',
    'bom-ref': `file:${name}`,
    name,
    hashes: toHashes(files.get(name)),
  });
  const others = [...files.keys()].filter((name) => name !== document).sort(compareText);
  const libraries = modules.map((entry) => ({
    ...{ type: 'library', 'bom-ref': purlOf(entry), name: entry.name, version: entry.version },
    ...{ hashes: toHashes(entry.hash), purl: purlOf(entry) },
    externalReferences: entry.url === undefined ? undefined : [{ type: 'distribution', url: entry.url }],
    properties: [{ name: 'dsc-bridge:repository', value: entry.repository }],
  }));
  const requiredBy = ({ requires }: LockEntry): LockEntry[] =>
    modules.filter((each) => [...requires.keys()].some((name) => sameName(name, each.name)));
  const bom = {
    $schema: 'http://cyclonedx.org/schema/bom-1.6.schema.json',
    bomFormat: 'CycloneDX',
    specVersion: '1.6',
    version: 1,
    metadata: { component: describeFile(document) },
    components: [...others.map(describeFile), ...libraries],
    dependencies: [
      { ref: `file:${document}`, dependsOn: [...others.map((name) => `file:${name}`), ...modules.map(purlOf)] },
      ...modules.map((entry) => ({ ref: purlOf(entry), dependsOn: requiredBy(entry).map(purlOf) })),
    ],
  };
  return `${stringifyJson(bom, 2)}\n`;
}
