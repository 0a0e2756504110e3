import { CAPABILITIES } from '../../resources/resource';
import {
  about,
  ANY,
  BOOLEAN,
  choice,
  closed,
  either,
  exactlyOneOf,
  listOf,
  mapOf,
  OBJECT,
  open,
  orNull,
  ref,
  SECURITY_CONTEXT,
  STRING,
  TYPE_NAME,
  type Definitions,
  type Schema,
} from './parts';

const KIND = choice(['resource', 'adapter', 'group', 'importer', 'exporter']);
const CAPABILITY_LIST = listOf(choice([...CAPABILITIES, 'whatIf']));
const RETURN_KIND = choice(['state', 'stateAndDiff']);
const INPUT_KIND = choice(['full', 'single', 'sequence']);

const HEAD = { $schema: STRING, type: TYPE_NAME, version: about('SemVer, or for a resource a date.', STRING) };
const NOTES = {
  condition: about('An expression. The manifest is hidden if it is false.', STRING),
  deprecationMessage: STRING,
  description: STRING,
};
const PROGRAM_NOTES = {
  ...NOTES,
  tags: listOf({ ...STRING, pattern: '^\\w+$' }),
  exitCodes: about('What each exit code means.', { ...mapOf(STRING), propertyNames: { pattern: '^-?\\d+$' } }),
  metadata: OBJECT,
};

/** An argument that stands for a flag and a value that is known only at the run. */
const placeholder = (name: string, option?: string): Schema =>
  open({ [name]: STRING }, option ? { [option]: BOOLEAN } : {});

const TARGET_ARGS = [placeholder('resourceTypeArg'), placeholder('resourceVersionArg')];
const READING_ARGS = [
  placeholder('jsonInputArg', 'mandatory'),
  ...TARGET_ARGS,
  placeholder('resourcePathArg', 'includeQuotes'),
  placeholder('adaptedContentArg'),
];
const CHANGING_ARGS = [...READING_ARGS, placeholder('whatIfArg')];

const command = (placeholders: Schema[], optional: Definitions = {}, required: Definitions = {}): Schema =>
  open({ executable: STRING, ...required }, { args: listOf(either(STRING, ...placeholders)), ...optional });

const method = (placeholders: Schema[], more?: Definitions): Schema =>
  command(placeholders, { input: choice(['stdin', 'env']), requireSecurityContext: SECURITY_CONTEXT, ...more });

export const MANIFEST_DEFINITIONS: Definitions = {
  ResourceManifest: about(
    'A *.dsc.resource.json file, which says how to run a command resource.',
    closed(HEAD, {
      kind: KIND,
      ...PROGRAM_NOTES,
      get: ref('Method'),
      test: method(READING_ARGS, { return: RETURN_KIND }),
      set: ref('SetMethod'),
      whatIf: ref('SetMethod'),
      delete: method(CHANGING_ARGS),
      export: method(READING_ARGS, { schema: ref('SchemaSource'), supportsFiltering: BOOLEAN }),
      validate: ref('Method'),
      resolve: ref('Method'),
      adapter: {
        ...open(
          {},
          { inputKind: INPUT_KIND, config: about('Another name for inputKind.', INPUT_KIND), list: command([]) },
        ),
        anyOf: [{ required: ['inputKind'] }, { required: ['config'] }],
      },
      schema: ref('SchemaSource'),
    }),
  ),
  Method: method(READING_ARGS),
  SetMethod: method(CHANGING_ARGS, {
    return: RETURN_KIND,
    whatIfReturns: RETURN_KIND,
    implementsPretest: BOOLEAN,
    handlesExist: BOOLEAN,
  }),
  SchemaSource: either(closed({ embedded: ANY }), closed({ command: command(TARGET_ARGS) })),
  AdaptedDscResourceManifest: about(
    'A *.dsc.adaptedresource.json file, which describes a resource that an adapter runs.',
    {
      ...closed(
        { ...HEAD, kind: KIND, capabilities: CAPABILITY_LIST, requireAdapter: TYPE_NAME, schema: OBJECT },
        {
          ...NOTES,
          author: STRING,
          path: about("The resource's file, from this manifest's folder.", STRING),
          content: OBJECT,
        },
      ),
      ...exactlyOneOf('path', 'content'),
    },
  ),
  ExtensionManifest: about(
    'A *.dsc.extension.json file, which says how to find manifests, read secrets or import files.',
    closed(HEAD, {
      ...PROGRAM_NOTES,
      discover: command([placeholder('extensionsArg', 'includeQuotes')]),
      secret: command([placeholder('nameArg'), placeholder('vaultArg')]),
      import: command([placeholder('fileArg')], { output: STRING }, { fileExtensions: listOf(STRING) }),
      importParameters: about('Ignored.', ANY),
    }),
  ),
  ManifestList: about(
    'A *.dsc.manifests.json file, which holds several manifests.',
    open(
      {},
      {
        resources: listOf(ref('ResourceManifest')),
        adaptedResources: listOf(ref('AdaptedDscResourceManifest')),
        extensions: listOf(ref('ExtensionManifest')),
      },
    ),
  ),
  ExtensionDiscoverResult: about('A line that a discover extension prints.', {
    ...open({}, { manifestPath: about('A full path.', STRING), manifestContent: OBJECT }),
    ...exactlyOneOf('manifestPath', 'manifestContent'),
  }),
  DscResource: about(
    "A line of dsc resource list, or of an adapter's list.",
    closed(
      { type: TYPE_NAME, kind: KIND, version: STRING, capabilities: CAPABILITY_LIST, path: STRING, directory: STRING },
      {
        ...{ deprecationMessage: orNull(STRING), description: orNull(STRING), author: orNull(STRING) },
        ...{ implementedAs: ANY, properties: orNull(listOf(STRING)), requireAdapter: orNull(TYPE_NAME) },
        ...{ schema: ANY, targetResource: ANY, manifest: orNull(OBJECT), adaptedContent: orNull(OBJECT) },
      },
    ),
  ),
};
