import type { Operation } from '../base/settings';
import type { Caller } from './caller';
import { operateOnInstance } from './instances';
import type { Properties, ResourceOptions, Resources, WhatIfOptions } from './types';
import { readValue } from './values';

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
