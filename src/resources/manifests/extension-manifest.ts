import { isDateVersion } from '../versions';
import { checkTagsAndMetadata, HEAD_KEYS, readCommand, readExitCodes, readHead } from './common';
import type { Field } from './fields';
import type { ExtensionManifest, ImportCommand } from './model';

const METHODS = ['discover', 'secret', 'import'] as const;
const KEYS = [...HEAD_KEYS, ...METHODS, 'tags', 'importParameters', 'exitCodes', 'metadata'];

const readImport = (field: Field): ImportCommand => ({
  ...readCommand(field, 'import', ['fileArg']),
  fileExtensions: field
    .required('fileExtensions')
    .items()
    .map((item) => item.text()),
  output: field.optional('output')?.text(),
});

export function readExtensionManifest(root: Field, file: string): ExtensionManifest {
  const manifest = root.object(KEYS);
  const head = readHead(root, file);
  if (isDateVersion(head.version))
    root.required('version').fail('must be a semantic version: an extension takes no date.');
  checkTagsAndMetadata(root);
  const [discover, secret, importer] = METHODS.map((name) => root.optional(name));
  const methods = {
    discover: discover && readCommand(discover, 'discover', ['extensionsArg']),
    secret: secret && readCommand(secret, 'secret', ['nameArg', 'vaultArg']),
    import: importer && readImport(importer),
  };
  return {
    form: 'extension',
    ...head,
    ...methods,
    exitCodes: readExitCodes(root),
    commands: Object.values(methods).filter((command) => command !== undefined),
    entry: {
      type: head.type,
      version: head.version,
      capabilities: METHODS.filter((name) => methods[name]),
      import: importer?.value ?? null,
      path: file,
      deprecation_message: root.optional('deprecationMessage')?.text() ?? null,
      description: root.optional('description')?.text() ?? null,
      directory: head.directory,
      author: null,
      manifest,
    },
  };
}
