import { toObject, type JsonObject } from '../../base/json';
import { stringifyJson } from '../../base/json/writer';
import { SETTINGS_FILE } from '../../settings/file-model';
import { DOCUMENT_DEFINITIONS } from './documents';
import { MANIFEST_DEFINITIONS } from './manifests';
import { about, type Definitions, type Schema } from './parts';
import { RESULT_DEFINITIONS } from './results';
import { titleOf, type SchemaType } from './types';

const DEFINITIONS: Definitions = {
  ...DOCUMENT_DEFINITIONS,
  ...MANIFEST_DEFINITIONS,
  ...RESULT_DEFINITIONS,
  Settings: about('A settings or policy file.', SETTINGS_FILE.schema),
};

function gatherReferences(schema: Schema = {}, gathered = new Map<string, Schema>()): Map<string, Schema> {
  for (const [, title = ''] of stringifyJson(schema).matchAll(/"#\/\$defs\/(\w+)"/g)) {
    const definition = DEFINITIONS[title];
    if (definition && !gathered.has(title)) gatherReferences(definition, gathered.set(title, definition));
  }
  return gathered;
}

/** A schema that stands alone, with all that it refers to under `$defs`. */
export function buildSchema(type: SchemaType): JsonObject {
  const title = titleOf(type);
  const definitions = gatherReferences(DEFINITIONS[title]);
  return toObject({
    $schema: 'https://json-schema.org/draft/2020-12/schema',
    title,
    ...DEFINITIONS[title],
    $defs: definitions.size > 0 ? definitions : undefined,
  });
}
