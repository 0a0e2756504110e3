// Gives compiled instances their types and names in a document, and finds what each depends on.
import type { JsonObject } from '../base/json';
import { orderByNeeds } from '../engine/plan/order';
import { readIdPart, splitId, type CompiledInstance, type CompiledNode } from './compiled';
import { writePin } from './expressions';
import type { ConvertOptions, Obstacle } from './model';
import { Names } from './names';
import { adoptType } from './windows/types';

export interface Linked {
  readonly compiled: CompiledInstance;
  readonly name: string;
  readonly type: string;
  readonly pin?: string;
  readonly properties: JsonObject;
  readonly notes: string[];
  obstacle?: Obstacle;
  needs: readonly Linked[];
  /** The ids that it depends on, and that nothing has. */
  missing: readonly string[];
  /** It and these depend on one another. */
  cycle?: readonly Linked[];
}

/** A member of a composite is named for that too: `Shop/Index`. */
const nameOf = (id: string): string =>
  splitId(id)
    .map((part) => readIdPart(part).name)
    .reverse()
    .join('/');

function nameInstances(instances: readonly CompiledInstance[], options: LinkOptions): Linked[] {
  const namesByType = new Map<string, Names>();
  return instances.map((compiled) => {
    const adopted = adoptType(compiled.module, compiled.resource, compiled.properties, options);
    const { type, properties, obstacle } = adopted;
    const notes = [...compiled.notes, ...adopted.notes];
    const wanted = (options.clean ?? String)(nameOf(compiled.id));
    const names = namesByType.get(type.toLowerCase()) ?? new Names((count) => ` (${count})`);
    namesByType.set(type.toLowerCase(), names);
    const name = names.claim(wanted);
    if (name !== wanted) notes.push('It was renamed, since another instance of its type has its name.');
    const pin = adopted.takesPin && !options.noPins && compiled.version ? writePin(compiled.version) : undefined;
    return { compiled, name, type, pin, properties, notes, obstacle, needs: [], missing: [] };
  });
}

/** The id of a composite stands for all its members. Letter case does not count. */
function indexIds(all: readonly Linked[], composites: readonly string[]): Map<string, Linked[]> {
  const byId = new Map<string, Linked[]>(composites.map((id) => [id.toLowerCase(), []]));
  for (const each of all) {
    const parts = splitId(each.compiled.id.toLowerCase());
    for (const id of parts.map((_, index) => parts.slice(index).join('::'))) {
      const known = byId.get(id) ?? [];
      byId.set(id, known);
      known.push(each);
    }
  }
  return byId;
}

export interface LinkOptions extends ConvertOptions {
  /** Takes out of a name what may not stand there. */
  readonly clean?: (name: string) => string;
}

export function link({ instances, composites = [] }: CompiledNode, options: LinkOptions): Linked[] {
  const all = nameInstances(instances, options);
  const byId = indexIds(all, composites);
  for (const each of all) {
    const { dependsOn } = each.compiled;
    each.needs = [...new Set(dependsOn.flatMap((id) => byId.get(id.toLowerCase()) ?? []))];
    each.missing = [...new Set(dependsOn.filter((id) => !byId.has(id.toLowerCase())))];
  }
  for (const cycle of orderByNeeds(all, ({ needs }) => needs).cycles) for (const each of cycle) each.cycle = cycle;
  return all;
}

const MOST_NAMED = 8;

/** Why no engine can order an instance, as the end of a sentence about it. */
export function describeDeadEnd({ missing, cycle }: Linked): string | undefined {
  if (missing.length > 0) return `depends on ${missing.join(' and ')}, which the node does not have`;
  if (!cycle) return undefined;
  const ids = cycle.slice(0, MOST_NAMED).map(({ compiled }) => compiled.id);
  if (cycle.length === 1) return 'depends on itself';
  return `is in a circle of dependencies: ${ids.join(', ')}${cycle.length > MOST_NAMED ? ' and more' : ''}`;
}
