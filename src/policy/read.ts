import { DOCUMENT_OPERATIONS, OPERATIONS, type Operation, type Policy } from '../base/context/settings';
import { diagnosticsOf, DscError, errorAt, failure, warningAt } from '../base/diagnostics';
import type { SettingsFile } from '../settings/file-model';
import type { PolicyReader } from '../settings/load';
import { findSettingsFiles } from '../settings/places';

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
  const [{ readData }, { checkSettings }] = await Promise.all([
    import('../base/json/data'),
    import('../settings/read'),
  ]);
  const data = await readData(file);
  if (others.length > 0) throw failure('More than one policy file', `keep one of ${[file, ...others].join(' and ')}.`);
  const { values, faults } = checkSettings(data);
  if (faults.length > 0) throw new DscError(faults.map((fault) => ({ ...fault, severity: 'error' })));
  return values;
}

/** There is none where no folder for it has a file, or where others can write to that folder. */
export const readPolicy: PolicyReader = async (machine, { policy, policyOwner }, diagnostics) => {
  const [file, ...others] = policy.map((each) => findSettingsFiles(machine, each)).find(({ length }) => length) ?? [];
  if (file === undefined) return undefined;
  try {
    const fault = (await import('./folder-trust')).findPolicyFault(machine, file, policyOwner);
    if (fault !== undefined) {
      diagnostics.push(warningAt('Policy is not applied', `${fault}.`));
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
};
