// dsc.bundle.json, which says what a bundle runs.
import { failure } from '../../base/diagnostics';
import { isInteger, memberOf } from '../../base/json';
import { parseData } from '../../base/json/data';
import { stringifyJson } from '../../base/json/writer';
import { decodeText } from '../../base/text/decode';
import { readFields } from '../../resources/manifests/fields';

export const INDEX_NAME = 'dsc.bundle.json';
export const SBOM_NAME = 'bom.cdx.json';

const VERSION = 1;

export type BundleIndex = {
  /** Paths within the bundle. */
  readonly document: string;
  readonly parameters?: string;
  /** Of the content of all its other files. */
  readonly hash: string;
};

export const formatIndex = ({ document, parameters, hash }: BundleIndex): string =>
  `${stringifyJson({ bundleVersion: VERSION, document, parameters, hash: `sha256:${hash}` }, 2)}\n`;

/** `names` are those of the bundle's files. */
export async function parseIndex(bytes: Buffer, bundle: string, names: ReadonlySet<string>): Promise<BundleIndex> {
  const data = await parseData(decodeText(bytes), `${INDEX_NAME} of ${bundle}`);
  const version = memberOf(data.value, 'bundleVersion');
  if (version !== VERSION) {
    const detail = isInteger(version) ? `its format, ${version}, needs a later dsc-bridge.` : 'it names no format.';
    throw failure(`Cannot read ${bundle}`, detail);
  }
  const isHeld = (name: string): boolean => names.has(name);
  return readFields(data, 'Invalid bundle', (root) => ({
    document: root.required('document').textThat(isHeld, 'a file of the bundle'),
    parameters: root.optional('parameters')?.textThat(isHeld, 'a file of the bundle'),
    hash: root.required('hash').text().replace('sha256:', ''),
  }));
}
