import type { Context } from '../base/context';
import type { Operation } from '../base/context/settings';
import { failure } from '../base/diagnostics';
import { isObject, type JsonLike } from '../base/json';
import type { Catalog, ResourceQuery } from '../resources/catalog';
import { applySet } from '../resources/operations/apply';
import type { Input } from '../resources/resource';
import { redactResult } from '../resources/results/redact';
import type { Caller } from './calls';
import type { Properties, ResourceOptions, Resources, WhatIfOptions } from './types';
import { readValue } from './values';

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

/** All resources, or those of one adapter. */
export function createResources(call: Caller, adapter?: string): Resources {
  const bind =
    (operation: Operation) =>
    async <Result>(
      type: string,
      properties?: Properties,
      options: ResourceOptions & WhatIfOptions = {},
    ): Promise<Result> => {
      // It is copied now, since the caller may change it while the call waits for its turn.
      const input = properties === undefined ? undefined : readValue(properties, ['properties']);
      const instance = { operation, type, input, adapter, version: options.version, whatIf: Boolean(options.whatIf) };
      return call(options.signal, (context, { catalog }) => operateOnInstance(context, catalog, instance));
    };
  return {
    list: (filter, { signal } = {}) =>
      call(signal, (context, { catalog }) => catalog.list(context, { filter, adapter })),
    schema: (type, { signal, version } = {}) =>
      call(signal, async (context, { catalog }) =>
        (await catalog.find(context, { type, version, adapter })).schema(context),
      ),
    get: bind('get'),
    test: bind('test'),
    set: bind('set'),
    delete: bind('delete'),
    export: bind('export'),
  };
}
