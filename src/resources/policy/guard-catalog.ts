import { DscError, errorAt } from '../../base/diagnostics';
import { checkType } from '../../base/policy';
import type { Catalog } from '../catalog-types';
import { admitResource, keepAllowed, overlay } from './guard-resource';

/** A catalog that lists and gives only what the policy of each call's context allows, and binds all that it gives. */
export function guardCatalog(catalog: Catalog): Catalog {
  return overlay(catalog, {
    list: async (context, options) => keepAllowed(context, await catalog.list(context, options)),
    async find(context, query) {
      checkType(context, query.type);
      try {
        return await admitResource(context, await catalog.find(context, query));
      } catch (error) {
        const { policy } = context.settings;
        if (!policy?.manifests || !(error instanceof DscError) || error.kind !== 'not-found') throw error;
        const hint = errorAt('Policy may hide it', `resource.allowPaths in ${policy.file} limits the manifests.`);
        throw new DscError([...error.diagnostics, hint], error.kind);
      }
    },
  });
}
