import { readData } from '../data';
import { diagnosticsOf, DscError, errorAt, failure, warningAt, type Diagnostic } from '../diagnostics';
import { pathsOf, type Machine } from '../machine';
import { DOCUMENT_OPERATIONS, type SettingsFile } from './file-model';
import { findFolderFault } from './folder-trust';
import { OPERATIONS, type Operation, type Policy } from './index';
import type { Layer } from './load';
import type { SettingsPlaces } from './places';
import { checkSettings } from './read';

const READ_ONLY: readonly Operation[] = ['get', 'test', 'export'];

function toRules(file: string, { configuration = {}, resource = {} }: SettingsFile): Policy {
  // A list of documents would mean nothing if the same could be done with no file.
  const listed = configuration.allowPaths !== undefined;
  return {
    file,
    documents: configuration.allowPaths,
    operations: {
      file: configuration.allowOperations?.fromFile ?? DOCUMENT_OPERATIONS,
      input: configuration.allowOperations?.fromInput ?? (listed ? [] : DOCUMENT_OPERATIONS),
      direct: resource.allowOperations ?? (listed ? READ_ONLY : OPERATIONS),
    },
    requireVersionPins: configuration.requireVersionPins,
    types: resource.allowTypes,
    manifests: resource.allowPaths,
  };
}

/** Any fault counts, an unknown key too: a misspelt limit would otherwise allow everything. */
async function readStrictly(file: string, others: readonly string[]): Promise<SettingsFile> {
  const data = await readData(file);
  if (others.length > 0) throw failure('More than one policy file', `keep one of ${[file, ...others].join(' and ')}.`);
  const { values, faults } = checkSettings(data);
  if (faults.length > 0) throw new DscError(faults.map((fault) => ({ ...fault, severity: 'error' })));
  return values;
}

/** The policy in `files`, which lie in one folder, or nothing where others can write to that folder. */
export async function readPolicy(
  machine: Machine,
  [file = '', ...others]: readonly string[],
  { policyOwner }: SettingsPlaces,
  diagnostics: Diagnostic[],
): Promise<{ layer: Layer; rules: Policy } | undefined> {
  const folder = pathsOf(machine).dirname(file);
  try {
    const fault = await findFolderFault(machine, folder, policyOwner);
    if (fault !== undefined) {
      diagnostics.push(warningAt('Policy is not applied', `the folder ${folder} is not secure: ${fault}.`));
      return undefined;
    }
    const values = await readStrictly(file, others);
    return { layer: { origin: { layer: 'policy', source: file }, values }, rules: toRules(file, values) };
  } catch (error) {
    throw new DscError([
      ...diagnosticsOf(error),
      errorAt('Policy cannot be read', `nothing runs until ${file} can be.`),
    ]);
  }
}
