// An instance's input, as types.
import type { Context } from '../../base/context';
import { DscError, errorAt, isError, type Diagnostic } from '../../base/diagnostics';
import { isObject, readMember, type JsonObject } from '../../base/json';
import { isSecure } from '../../base/secrets';
import { readInstanceInput } from '../../powershell/adapter/instance-input';
import { RUN_AS } from '../../powershell/adapter/run-as';
import type { CheckOptions, Input } from '../../resources/resource';
import { createModel, property } from '../../powershell/modules/written-model';
import { refuseCredential, weighRefusals } from '../powershell/inbox';
import { ATTRIBUTES, type Attribute } from './attributes';
import { readPath, type GivenPath } from './paths';

const TYPE = 'PSDesiredStateConfiguration/File';
const CHECKSUMS = ['SHA-1', 'SHA-256', 'SHA-512', 'CreatedDate', 'ModifiedDate'] as const;
export type Checksum = (typeof CHECKSUMS)[number];

const MODEL = createModel(
  'File',
  [
    ...['DestinationPath', 'SourcePath', 'Contents'].map((name) => property(name, { kind: 'string' })),
    ...['Ensure', 'Type', 'Checksum'].map((name) => property(name, { kind: 'enum', name })),
    ...['Recurse', 'Force', 'MatchSource', '_exist'].map((name) => property(name, { kind: 'bool' })),
    property('Attributes', { kind: 'array', item: { kind: 'enum', name: 'Attributes' } }),
    ...['CreatedDate', 'ModifiedDate', 'Size', 'SubItems', 'Reasons'].map((name) =>
      property(name, { kind: 'any' }, { readOnly: true }),
    ),
  ],
  { Ensure: ['Present', 'Absent'], Type: ['File', 'Directory'], Checksum: CHECKSUMS, Attributes: ATTRIBUTES },
);

export interface Request {
  /** The properties as they were given, in their own spelling. */
  readonly given: JsonObject;
  readonly destination: GivenPath;
  readonly source?: GivenPath;
  readonly contents?: string;
  readonly isSecret: boolean;
  readonly exists: boolean;
  readonly type?: 'file' | 'folder';
  readonly checksum?: Checksum;
  readonly attributes: readonly Attribute[];
  readonly recurse: boolean;
  readonly force: boolean;
  readonly matchSource: boolean;
}

interface Reading {
  readonly request?: Request;
  /** What is wrong on any machine. */
  readonly faults: readonly Diagnostic[];
  /** What cannot be done on this one. */
  readonly refusals: readonly Diagnostic[];
}

const CREDENTIAL_ADVICE = 'Give that user access to both paths, and remove the property.';

function read(context: Context, input: Input, { operation, unknown }: CheckOptions): Reading {
  const options = { type: TYPE, secrets: context.secrets, unknown, warns: operation === 'set' };
  const { properties: given, diagnostics, runAsKey } = readInstanceInput(MODEL, input, options, ['Credential', RUN_AS]);
  const [faults, refusals] = [[...diagnostics], refuseCredential(TYPE, runAsKey, CREDENTIAL_ADVICE)];
  if (faults.some(isError)) return { faults, refusals };

  const findKey = (keys: Iterable<string>, name: string): string | undefined =>
    [...keys].find((key) => key.toLowerCase() === name.toLowerCase());
  const isPending = (name: string): boolean => findKey(unknown ?? [], name) !== undefined;
  const blame = (summary: string, name: string, what: string): Diagnostic =>
    errorAt(summary, `'${name}' of ${TYPE} ${what}.`, {
      path: [findKey(isObject(input) ? input.keys() : [], name) ?? name],
    });
  const textOf = (name: string): string | undefined => {
    const value = given.get(name);
    return typeof value === 'string' ? value : undefined;
  };
  const pathOf = (name: string): GivenPath | undefined => {
    const text = textOf(name);
    const found = text === undefined ? undefined : readPath(context, text, name === 'SourcePath');
    if (typeof found !== 'string') return found;
    refusals.push(blame('Cannot use this path', name, found));
    return undefined;
  };
  const conflict = (name: string, what: string): number => faults.push(blame('Conflicting properties', name, what));

  const [ensure, exist, typeName] = [textOf('Ensure'), given.get('_exist'), textOf('Type')];
  const exists = operation !== 'delete' && ensure !== 'Absent' && exist !== false;
  const [destination, source] = [pathOf('DestinationPath'), pathOf('SourcePath')];
  const hasSource = textOf('SourcePath') !== undefined || isPending('SourcePath');
  const type = typeName === undefined ? undefined : typeName === 'File' ? 'file' : 'folder';
  // Configurations that are driven by data give an empty text where they mean none.
  const contents = textOf('Contents') === '' && (hasSource || type === 'folder') ? undefined : textOf('Contents');
  const listed = [given.get('Attributes')].flat();
  const attributes = exists ? ATTRIBUTES.filter((name) => listed.includes(name)) : [];
  const recurse = given.get('Recurse') === true;

  if (textOf('DestinationPath') === undefined && !isPending('DestinationPath')) {
    faults.push(errorAt('Missing property', `${TYPE} needs a DestinationPath.`, { path: [] }));
  }
  if (ensure !== undefined && typeof exist === 'boolean' && exist !== (ensure === 'Present')) {
    conflict('_exist', 'says the opposite of Ensure');
  }
  if (contents !== undefined && textOf('SourcePath') !== undefined) conflict('Contents', 'cannot go with a SourcePath');
  if (contents !== undefined && type === 'folder') conflict('Contents', 'cannot go with Type: Directory');
  if (destination?.endsOpen && !hasSource && (contents !== undefined || type === 'file')) {
    conflict('DestinationPath', 'must end in the name of the file');
  }
  if (recurse && attributes.length > 0 && !hasSource && type === 'folder') {
    conflict('Attributes', 'reaches into a folder only for what is copied. Give a SourcePath, or remove Recurse');
  }
  const lacking = context.platform === 'win32' ? [] : attributes.filter((name) => name !== 'ReadOnly');
  if (lacking.length > 0) {
    refusals.push(blame('Cannot set these attributes', 'Attributes', `has ${lacking.join(', ')}, as only Windows can`));
  }

  const isSecret =
    contents !== undefined &&
    (isSecure(input) ||
      isSecure(readMember(isObject(input) ? input : undefined, 'contents')) ||
      context.secrets.redactText(contents) !== contents);
  const request: Request | undefined = destination && {
    ...{ given, destination, source, contents, isSecret, exists, attributes, recurse },
    type,
    checksum: CHECKSUMS.find((name) => name === given.get('Checksum')),
    force: given.get('Force') === true,
    matchSource: given.get('MatchSource') === true,
  };
  return { request, faults, refusals };
}

export function checkInput(context: Context, input: Input, options: CheckOptions): Diagnostic[] {
  const { faults, refusals } = read(context, input, options);
  return [...faults, ...weighRefusals(refusals, options)];
}

export function readRequest(context: Context, input: Input, isDelete = false): Request {
  const { request, faults, refusals } = read(context, input, { operation: isDelete ? 'delete' : 'get' });
  const errors = [...faults, ...refusals].filter(isError);
  if (!request || errors.length > 0) throw new DscError(errors);
  return request;
}
