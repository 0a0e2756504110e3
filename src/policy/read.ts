import type { Machine } from '../base/context/machine';
import {
  DOCUMENT_OPERATIONS,
  OPERATIONS,
  type Demands,
  type Operation,
  type Policy,
  type PolicyPlaces,
} from '../base/context/settings';
import { diagnosticsOf, DscError, errorAt, failure, warningAt } from '../base/diagnostics';
import type { Data } from '../base/json/data';
import type { SettingsFile } from '../settings/file-model';
import type { PolicyReader } from '../settings/load';
import { findSettingsFiles } from '../settings/places';

const READ_ONLY: readonly Operation[] = ['get', 'test', 'export'];

const asksForSignature = ({ requireSignature, signedBy }: Demands): boolean => Boolean(requireSignature ?? signedBy);

export function toRules(file: string, values: SettingsFile): Policy {
  const { configuration = {}, resource = {}, repository, trustedSigners } = values;
  // Limits on documents would mean nothing if the same could be done with no file.
  const listed = Boolean(configuration.allowPaths ?? (configuration.requireSignature || configuration.requireSbom));
  const entries = [configuration.allowPaths, resource.allowPaths, resource.allowTypes].flatMap((list) => list ?? []);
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
    ofDocuments: { requireSignature: configuration.requireSignature, requireSbom: configuration.requireSbom },
    ofResources: { requireSignature: resource.requireSignature, requireSbom: resource.requireSbom },
    asksForSignatures: [configuration, resource, ...entries].some(asksForSignature),
    signers: trustedSigners,
    repositories: repository?.allowUrls,
  };
}

/** Any fault counts, an unknown key too: a misspelt limit would otherwise allow everything. */
export async function readStrictly(data: Data): Promise<SettingsFile> {
  const { values, faults } = (await import('../settings/read')).checkSettings(data);
  if (faults.length > 0) throw new DscError(faults.map((fault) => ({ ...fault, severity: 'error' })));
  return values;
}

/** Those of the first folder that has any. There must be just one. */
export const findPolicyFiles = (machine: Machine, { policy }: PolicyPlaces): string[] =>
  policy.map((folder) => findSettingsFiles(machine, folder)).find(({ length }) => length) ?? [];

/** There is none where no folder for it has a file, or where others can write to that folder. */
export const readPolicy: PolicyReader = async (machine, places, diagnostics) => {
  const [file, ...others] = findPolicyFiles(machine, places);
  if (file === undefined) return undefined;
  try {
    const fault = (await import('./folder-trust')).findPolicyFault(machine, file, places.policyOwner);
    if (fault !== undefined) {
      diagnostics.push(warningAt('Policy is not applied', `${fault}.`));
      return undefined;
    }
    if (others.length > 0)
      throw failure('More than one policy file', `keep one of ${[file, ...others].join(' and ')}.`);
    const values = await readStrictly(await (await import('../base/json/data')).readData(file));
    return { layer: { origin: { layer: 'policy', source: file }, values }, rules: toRules(file, values) };
  } catch (error) {
    throw new DscError([
      ...diagnosticsOf(error),
      errorAt('Policy cannot be read', `nothing runs until ${file} can be.`),
    ]);
  }
};
