import type { Context } from '../base/context';
import { failure } from '../base/diagnostics';
import { isObject, type JsonLike } from '../base/json';
import type { Operation } from '../base/settings';
import { applySet } from '../resources/apply';
import type { Catalog, ResourceQuery } from '../resources/catalog-types';
import { redactResult } from '../resources/redact';
import type { Input } from '../resources/resource';

export interface InstanceCall extends Omit<ResourceQuery, 'properties'> {
  readonly operation: Operation;
  readonly input: Input;
  readonly whatIf: boolean;
}

/** Runs one operation on one resource, outside any document, and gives the redacted result. */
export async function operateOnInstance(context: Context, catalog: Catalog, call: InstanceCall): Promise<JsonLike> {
  const { operation, input, whatIf, ...query } = call;
  context.secrets.collect(input);
  const resource = await catalog.find(context, { ...query, properties: isObject(input) ? input : undefined });
  if (resource.entry.kind === 'adapter') {
    throw failure(
      `This operation cannot be run on the adapter ${resource.entry.type} itself`,
      'name one of its resources.',
    );
  }
  switch (operation) {
    case 'get':
    case 'test':
      return redactResult(context, resource, input, await resource[operation](context, input));
    case 'export':
      return { actualState: redactResult(context, resource, input, await resource.export(context, input)) };
    case 'set': {
      const { result } = await applySet(context, resource, input, { whatIf, pretest: true });
      return redactResult(context, resource, input, result);
    }
    case 'delete': {
      const { whatIf: said, test } = await resource.delete(context, input, { whatIf });
      if (!whatIf) return { success: true };
      return {
        whatIf: context.secrets.redact(said ?? new Map()),
        test: test && redactResult(context, resource, input, test),
      };
    }
  }
}
