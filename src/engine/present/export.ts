import type { Context } from '../../base/context';
import { failure } from '../../base/diagnostics';
import { describeKind, isObject, toObject, type Json, type JsonObject } from '../../base/json';
import { escapeLiteral } from '../../expressions/syntax';
import type { ResourceEntry } from '../../resources/resource';
import { combineExports } from '../../resources/results/groups';
import { escapeStrings } from '../bind/evaluate';
import { ENGINE_METADATA, type Instance } from '../document/model';
import { omit, readMetadata } from '../state/canonical';
import type { Held, Outcome } from '../state/outcome';

/** Where exported states came from. */
export interface Origin extends Pick<Instance, 'requireVersion' | 'requireAdapter'> {
  readonly entry: ResourceEntry;
  readonly duration: string;
}

function originOf({ instance, resource, duration, name }: Outcome): Origin {
  if (!resource) throw failure(`Instance '${name}' has exported nothing`);
  return { ...instance, entry: resource.entry, duration };
}

/** Turns exported states into the instances of one document, which can be applied as it is. */
export class InstanceWriter {
  readonly instances: JsonObject[] = [];
  readonly #taken = new Set<string>();
  readonly #counts = new Map<string, number>();

  constructor(private readonly context: Context) {}

  /** `states` are redacted already. */
  addStates(origin: Origin, states: readonly Json[]): void {
    const { entry } = origin;
    // One map for them all, since an export may hold tens of thousands.
    const information = toObject({ duration: origin.duration });
    for (const state of states) {
      if (!isObject(state)) {
        throw failure('Invalid export', `${entry.type} gave ${describeKind(state)} as an instance, not an object.`);
      }
      const isWhole = entry.kind === 'exporter';
      const instance = isWhole ? new Map(state) : this.#describe(origin, state, information);
      this.instances.push(instance.set('executionInformation', information));
    }
  }

  addOutcomes(outcomes: readonly Outcome[]): void {
    for (const outcome of outcomes) {
      const { body } = outcome;
      if (body.kind === 'answer') this.#addAnswer(outcome);
      else if (body.kind === 'adapter') this.#addNested(originOf(outcome), body);
      else if (body.kind === 'group' || body.kind === 'include') this.addOutcomes(body.members);
    }
  }

  /** Adds the instances of a resource, and gives their states. */
  #addAnswer(outcome: Outcome): Json[] {
    const { body } = outcome;
    if (body.kind !== 'answer') return [];
    const hidden = body.secretProperties?.hide(body.state) ?? body.state;
    const states = [body.showsSecrets ? body.state : this.context.secrets.redact(hidden)].flat();
    this.addStates(originOf(outcome), states);
    return states;
  }

  /** `result` is the shape that callers know, and `resources` is what makes it an instance that can be applied. */
  #addNested(origin: Origin, { members, properties }: Held): void {
    const inner = new InstanceWriter(this.context);
    const state = combineExports(members.flatMap((member) => inner.#addAnswer(member)));
    for (const [key, value] of properties) state.set(key, this.context.secrets.redact(value));
    for (const item of inner.instances) item.delete('executionInformation');
    const instance = this.#describe(origin, state, toObject({ duration: origin.duration }));
    this.instances.push(instance.set('properties', escapeStrings(state).set('resources', inner.instances)));
  }

  #describe({ entry, requireVersion, requireAdapter }: Origin, state: JsonObject, information: Json): JsonObject {
    const [name, securityContext] = [state.get('_name'), state.get('_securityContext')];
    const instance = new Map<string, Json>([
      ['type', entry.type],
      ['name', escapeLiteral(this.#chooseName(entry.type, typeof name === 'string' ? name : undefined))],
    ]);
    if (requireVersion !== undefined) instance.set('requireVersion', requireVersion);
    if (requireAdapter !== undefined) instance.set('directives', toObject({ requireAdapter }));
    instance.set('executionInformation', information);
    instance.set('properties', escapeStrings(omit(state, '_name', '_securityContext', '_metadata')));
    const metadata = readMetadata(this.context.tracer, entry.type, state) ?? new Map<string, Json>();
    metadata.delete('_refreshEnv');
    if (typeof securityContext === 'string') metadata.set(ENGINE_METADATA, toObject({ securityContext }));
    return metadata.size > 0 ? instance.set('metadata', metadata) : instance;
  }

  /** A name that no instance of the type has yet, since a document with two of one name is refused. */
  #chooseName(type: string, wanted: string | undefined): string {
    const stem = wanted ?? type.slice(type.indexOf('/') + 1);
    const prefix = `${type.toLowerCase()}:`;
    let name = wanted;
    while (name === undefined || this.#taken.has(prefix + name)) {
      const count = this.#counts.get(prefix + stem) ?? (wanted === undefined ? 0 : 1);
      this.#counts.set(prefix + stem, count + 1);
      name = `${stem}-${count}`;
    }
    this.#taken.add(prefix + name);
    return name;
  }
}
