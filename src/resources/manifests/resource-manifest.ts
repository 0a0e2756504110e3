import { CAPABILITIES, createEntry, type Capability } from '../resource';
import { checkTagsAndMetadata, HEAD_KEYS, readCommand, readExitCodes, readHead, readKind } from './common';
import type { Field } from './fields';
import {
  hasPlaceholder,
  type ExportCommand,
  type MethodCommand,
  type PlaceholderKind,
  type ResourceManifest,
  type SchemaSource,
  type SetCommand,
} from './model';

const METHODS = ['get', 'set', 'whatIf', 'test', 'delete', 'export', 'resolve', 'validate'];
const KEYS = [...HEAD_KEYS, ...METHODS, 'kind', 'tags', 'adapter', 'exitCodes', 'schema', 'metadata'];

const SCHEMA_ARGS: PlaceholderKind[] = ['resourceTypeArg', 'resourceVersionArg'];
const READING_ARGS: PlaceholderKind[] = ['jsonInputArg', ...SCHEMA_ARGS, 'resourcePathArg', 'adaptedContentArg'];
const CHANGING_ARGS: PlaceholderKind[] = [...READING_ARGS, 'whatIfArg'];
const RETURN_KINDS = ['state', 'stateAndDiff'] as const;

function readMethod(field: Field, name: string): MethodCommand {
  const changes = ['set', 'whatIf', 'delete'].includes(name);
  const answers = ['set', 'whatIf', 'test'].includes(name);
  return {
    ...readCommand(field, name, changes ? CHANGING_ARGS : READING_ARGS),
    input: field.optional('input')?.choice(['stdin', 'env']),
    requireSecurityContext: field.optional('requireSecurityContext')?.choice(['current', 'elevated', 'restricted']),
    returns: answers ? field.optional('return')?.choice(RETURN_KINDS) : undefined,
  };
}

const readSet = (field: Field, name: string): SetCommand => ({
  ...readMethod(field, name),
  implementsPretest: field.optional('implementsPretest')?.boolean() ?? false,
  handlesExist: field.optional('handlesExist')?.boolean() ?? false,
  whatIfReturns: field.optional('whatIfReturns')?.choice(RETURN_KINDS),
});

function readSchemaSource(field: Field): SchemaSource {
  const [embedded, command] = [field.optional('embedded'), field.optional('command')];
  if (field.object(['embedded', 'command']) === field.value && !embedded === !command) {
    field.fail("needs either 'embedded' or 'command'.");
  }
  return command ? { command: readCommand(command, 'schema', SCHEMA_ARGS) } : { embedded: embedded?.value ?? true };
}

function readExport(field: Field, name: string): ExportCommand {
  const schema = field.optional('schema');
  return {
    ...readMethod(field, name),
    schema: schema && readSchemaSource(schema),
    supportsFiltering: schema ? true : (field.optional('supportsFiltering')?.boolean() ?? true),
  };
}

function readAdapter(field: Field): ResourceManifest['adapter'] {
  field.object();
  const list = field.optional('list');
  const inputKind = field.optional('config') ?? field.required('inputKind');
  return { inputKind: inputKind.choice(['full', 'single', 'sequence']), list: list && readCommand(list, 'list', []) };
}

export function readResourceManifest(root: Field, file: string): ResourceManifest {
  const manifest = root.object(KEYS);
  const head = readHead(root, file);
  checkTagsAndMetadata(root);
  const read = <T>(name: string, reader: (field: Field, name: string) => T): T | undefined => {
    const field = root.optional(name);
    return field && reader(field, name);
  };
  const methods = {
    get: read('get', readMethod),
    set: read('set', readSet),
    whatIf: read('whatIf', readSet),
    test: read('test', readMethod),
    delete: read('delete', readMethod),
    export: read('export', readExport),
    resolve: read('resolve', readMethod),
    validate: read('validate', readMethod),
  };
  const offers: Record<Capability, unknown> = {
    ...methods,
    setHandlesExist: methods.set?.handlesExist,
    setWhatIf: methods.whatIf ?? hasPlaceholder(methods.set, 'whatIfArg'),
    deleteWhatIf: hasPlaceholder(methods.delete, 'whatIfArg'),
  };
  const [kind, adapter, schema] = [
    read('kind', readKind),
    read('adapter', readAdapter),
    read('schema', readSchemaSource),
  ];
  const commands = [
    ...Object.values(methods),
    adapter?.list,
    schema && 'command' in schema ? schema.command : undefined,
  ];
  return {
    form: 'resource',
    ...head,
    ...methods,
    schema,
    adapter,
    isFallback: kind === 'adapter',
    exitCodes: readExitCodes(root),
    commands: commands.filter((command) => command !== undefined),
    entry: createEntry({
      ...head,
      kind: kind ?? (adapter ? 'adapter' : 'resource'),
      capabilities: CAPABILITIES.filter((name) => offers[name]),
      deprecationMessage: root.optional('deprecationMessage')?.text(),
      description: root.optional('description')?.text(),
      path: file,
      manifest,
    }),
  };
}
