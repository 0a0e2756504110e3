// The parts that several kinds of manifest share.
import path from 'node:path';
import { didYouMean } from '../../base/text/match';
import { CAPABILITIES, type Capability, type ResourceKind } from '../resource';
import { isDateVersion, isSemVer } from '../versions';
import type { Field } from './fields';
import type { Command, ManifestHead, Placeholder, PlaceholderKind } from './model';

export const HEAD_KEYS = ['$schema', 'type', 'version', 'condition', 'deprecationMessage', 'description'];

export const isTypeName = (text: string): boolean => /^\w+(\.\w+)*\/\w+$/.test(text.replace(/[^\0-\x7f]/g, '_'));

export const readTypeName = (field: Field): string =>
  field.textThat(isTypeName, "a type name such as 'Owner.Area/Name'");

export const readVersion = (field: Field): string =>
  field.textThat((text) => isSemVer(text) || isDateVersion(text), "a semantic version such as '1.0.0', or a date");

export const readKind = (field: Field): ResourceKind =>
  field.choice(['resource', 'adapter', 'group', 'importer', 'exporter']);

/** `whatIf` is the name of `setWhatIf` up to DSC 3.2. */
export const readCapabilities = (field: Field): Capability[] =>
  field.items().map((item) => (item.value === 'whatIf' ? 'setWhatIf' : item.choice(CAPABILITIES)));

export function readHead(root: Field, file: string): ManifestHead {
  root.required('$schema').text();
  const condition = root.optional('condition');
  return {
    type: readTypeName(root.required('type')),
    version: readVersion(root.required('version')),
    file,
    directory: path.dirname(file),
    condition: condition && { text: condition.text(), locate: () => condition.locate() },
  };
}

export function checkTagsAndMetadata(root: Field): void {
  for (const tag of root.optional('tags')?.items() ?? []) {
    tag.textThat((text) => /^(\w|[^\0-\x7f])+$/.test(text), 'letters, digits and underscores');
  }
  root.optional('metadata')?.object();
}

export function readExitCodes(root: Field): Map<number, string> {
  const field = root.optional('exitCodes');
  const codes = new Map<number, string>();
  if (!field) return codes;
  for (const code of field.object().keys()) {
    const meaning = field.required(code);
    if (!/^-?\d+$/.test(code)) meaning.fail('must be named by a whole number in decimal.', true);
    // Windows gives codes unsigned, and manifests write them signed.
    codes.set(Number(code) | 0, meaning.text());
  }
  // This map is a template's, and says nothing.
  if (codes.size === 2 && codes.get(0) === 'Success' && codes.get(1) === 'Error') codes.clear();
  return codes;
}

function readArgument(field: Field, kinds: readonly PlaceholderKind[]): string | Placeholder {
  if (kinds.length === 0 || !(field.value instanceof Map)) return field.text();
  const kind = kinds.find((each) => field.optional(each));
  if (!kind) {
    const [key = ''] = field.value.keys();
    field.fail(`must be a string, or an object with one of ${kinds.join(', ')}.${didYouMean(key, kinds)}`);
    return '';
  }
  return {
    kind,
    flag: field.required(kind).text(),
    mandatory: field.optional('mandatory')?.boolean() ?? false,
    includeQuotes: field.optional('includeQuotes')?.boolean() ?? false,
  };
}

/** `kinds` are the placeholders that this command may have among its arguments. */
export function readCommand(field: Field, name: string, kinds: readonly PlaceholderKind[]): Command {
  field.object();
  const args = field.optional('args')?.items() ?? [];
  return { name, executable: field.required('executable').text(), args: args.map((arg) => readArgument(arg, kinds)) };
}
