export const SCHEMA_TYPES = [
  'adapted-dsc-resource-manifest',
  'configuration',
  'configuration-export-result',
  'configuration-get-result',
  'configuration-set-result',
  'configuration-test-result',
  'dsc-resource',
  'extension-discover-result',
  'extension-manifest',
  'function-definition',
  'get-result',
  'include',
  'manifest-list',
  'resolve-result',
  'resource',
  'resource-get-result',
  'resource-set-result',
  'resource-test-result',
  'resource-manifest',
  'restart-required',
  'set-result',
  'settings',
  'test-result',
] as const;
export type SchemaType = (typeof SCHEMA_TYPES)[number];

/** The name in PascalCase, which is the schema's title. */
export const titleOf = (type: SchemaType): string =>
  type.replace(/(?:^|-)(\w)/g, (_, letter: string) => letter.toUpperCase());
