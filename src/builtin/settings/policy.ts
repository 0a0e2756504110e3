// Microsoft.DSC/Policy. A policy that cannot be read or met stops every command, this one too, so none is written.
import path from 'node:path';
import type { Context } from '../../base/context';
import { diagnosticsOf, DscError, errorAt, failure } from '../../base/diagnostics';
import { createFolder, statFile } from '../../base/system/files';
import { createGuardedFolder } from '../../base/windows/private-file';
import { findPolicyFault } from '../../policy/folder-trust';
import { findPolicyFiles, readStrictly, toRules } from '../../policy/read';
import { readPolicySigners } from '../../policy/signatures/signers';
import { findSshKeygen } from '../../policy/signatures/ssh-keygen';
import type { Resource, ResourceEntry } from '../../resources/resource';
import { POLICY_FIELDS, SETTING_FIELDS } from '../../settings/file-model';
import { policyPlacesOf, SETTINGS_NAME } from '../../settings/places';
import { parseSettings } from '../../settings/read';
import { createFileResource, type Edit } from './resource';

async function checkPolicy(context: Context, { path: file, text, whatIf }: Edit): Promise<void> {
  const folder = path.dirname(file);
  const judged = statFile(file) ? file : `${folder}${path.sep}.`;
  const fault = statFile(folder) && findPolicyFault(context, judged, policyPlacesOf(context).policyOwner);
  if (fault !== undefined) throw failure('It would have no effect', `${fault}.`);
  const policy = toRules(file, await readStrictly(await parseSettings(text, file)));
  if (!policy.asksForSignatures) return;
  try {
    readPolicySigners(context, policy);
    findSshKeygen({ ...context, settings: { ...context.settings, policy } }, 'policy');
  } catch (error) {
    // An earlier instance may be about to bring what is missing.
    if (!whatIf || !policy.signers) throw error;
    for (const each of diagnosticsOf(error)) context.tracer.report({ ...each, severity: 'warning' });
  }
}

export const createPolicyResource = (entry: ResourceEntry): Resource =>
  createFileResource(entry, {
    keys: Object.keys({ ...SETTING_FIELDS, ...POLICY_FIELDS }),
    locate(context) {
      const places = policyPlacesOf(context);
      const [file] = findPolicyFiles(context, places);
      return { path: file ?? path.join(places.policy[0] ?? '', `${SETTINGS_NAME}.json`), exists: file !== undefined };
    },
    check: (context, edit) =>
      checkPolicy(context, edit).catch((error: unknown) => {
        // The lines that they point at are in no file.
        const faults = diagnosticsOf(error).map(({ summary, detail }) => errorAt(summary, detail));
        throw new DscError([errorAt('The policy is not written', `${edit.path} stays as it is.`), ...faults]);
      }),
    prepare(context, file) {
      const folder = path.dirname(file);
      if (!statFile(folder)) (context.platform === 'win32' ? createGuardedFolder : createFolder)(folder);
    },
  });
