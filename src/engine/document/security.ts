import type { Fields } from './fields';
import { ENGINE_METADATA, SECURITY_CONTEXTS, type SecurityRequirement } from './model';

function readRequirement(fields: Fields | undefined): SecurityRequirement | undefined {
  const context = fields?.choice('securityContext', SECURITY_CONTEXTS, 'optional');
  return fields && context && { context, place: fields.place.at('securityContext') };
}

/** The security context that a document or an instance asks for, by a directive or in its metadata. */
export function parseSecurity(owner: Fields, holder: 'document' | 'instance'): SecurityRequirement | undefined {
  const directed = readRequirement(owner.child('directives'));
  const metadata = owner.child('metadata')?.child(ENGINE_METADATA);
  // An export records the context that it ran in, which is no demand on whoever applies it.
  const noted = metadata?.object.get('operation') === 'export' ? undefined : readRequirement(metadata);
  if (noted && holder === 'document') {
    const detail = "a security context in 'Microsoft.DSC' metadata is deprecated. Use directives.securityContext.";
    owner.faults.warn(noted.place, 'Deprecated metadata', detail);
  }
  if (noted && directed && noted.context !== directed.context) {
    const detail = `the metadata asks for '${noted.context}' and the directive for '${directed.context}'.`;
    owner.faults.error(directed.place, 'Conflicting security contexts', detail);
  }
  return directed ?? noted;
}
