import type { Context } from '../../base/context';
import type { ExtensionManifest } from '../manifests/model';
import { overlay, type Resource, type ResourceEntry } from '../resource';

/** The resource, with a warning on each use for each of `entries` that is deprecated. */
export function withDeprecation(resource: Resource, entries: readonly ResourceEntry[]): Resource {
  const warnings = entries.flatMap(({ type, deprecationMessage }) =>
    deprecationMessage === null ? [] : [`Resource '${type}' is deprecated: ${deprecationMessage}`],
  );
  if (warnings.length === 0) return resource;
  const warn = (context: Context): Context => {
    for (const warning of warnings) context.tracer.warn(warning);
    return context;
  };
  return overlay(resource, {
    schema: (context) => resource.schema(warn(context)),
    get: (context, input) => resource.get(warn(context), input),
    test: (context, input) => resource.test(warn(context), input),
    set: (context, input, options) => resource.set(warn(context), input, options),
    delete: (context, input, options) => resource.delete(warn(context), input, options),
    export: (context, input) => resource.export(warn(context), input),
  });
}

export function warnIfDeprecated(context: Context, { type, entry }: ExtensionManifest): void {
  const message = entry.deprecation_message;
  if (message !== null) context.tracer.warn(`Extension '${type}' is deprecated: ${message}`);
}
