// A composite resource. In a document our engine runs its members itself, as a group, and calls only `expand`.
import type { Context } from '../../base/context';
import { DscError, isError } from '../../base/diagnostics';
import { isObject, type Json, type JsonObject } from '../../base/json';
import { expandComposite } from '../../convert/script/composite';
import { isWindowsModule } from '../../convert/windows/resources';
import { guardAdapter } from '../../policy/guards';
import type { AdapterOptions, CompositeParts } from '../../powershell/adapter';
import { readInstanceInput } from '../../powershell/adapter/instance-input';
import { confirmLocked } from '../../powershell/adapter/invoker';
import { RUN_AS } from '../../powershell/adapter/run-as';
import { propertiesToWire } from '../../powershell/adapter/values/to-wire';
import { typeOf } from '../../powershell/modules/entry';
import { overlay, type Adapter, type Input, type Resource } from '../../resources/resource';
import { NestedRun } from './nested';

export function openComposite(
  options: AdapterOptions,
  adapter: Adapter,
  { base, found, modulePath }: CompositeParts,
): Resource {
  async function listMembers(context: Context, input: Input): Promise<JsonObject[]> {
    const { properties, runAs } = readInstanceInput(found.resource, input, {
      type: typeOf(found),
      secrets: context.secrets,
    });
    const wire = propertiesToWire(found.resource, properties);
    for (const [name, value] of wire) if (value === null) wire.delete(name);
    if (runAs) wire.set(RUN_AS, { credential: { ...runAs } });
    confirmLocked(context, found);
    return expandComposite(modulePath?.applyTo(context) ?? context, options, found, wire);
  }

  /** Its members lie where it was found. */
  function locate(member: JsonObject): JsonObject {
    const [type, properties] = [member.get('type'), member.get('properties')];
    if (!modulePath || typeof type !== 'string' || isWindowsModule(type.replace(/\/.*/, '')) || !isObject(properties))
      return member;
    return new Map(member).set('properties', new Map(properties).set('psmodulepath', modulePath.given));
  }

  async function begin(context: Context, input: Input, operation: 'get' | 'test' | 'set'): Promise<NestedRun> {
    const faults = (await base.check(context, input, { operation })).filter(isError);
    if (faults.length > 0) throw new DscError(faults);
    const nested = new Map<string, Json>([['resources', await listMembers(context, input)]]);
    if (modulePath) nested.set('psmodulepath', modulePath.given);
    return new NestedRun(context, guardAdapter(adapter), nested);
  }

  return overlay(base, {
    // It has no keys of its own: those of its members count.
    claim: undefined,
    identify: undefined,
    expand: async (context, input) => (await listMembers(context, input)).map(locate),
    get: async (context, input) => (await begin(context, input, 'get')).get(),
    test: async (context, input) => (await begin(context, input, 'test')).test(),
    set: async (context, input, { whatIf }) => (await begin(context, input, 'set')).set(whatIf),
  });
}
