import path from 'node:path';
import type { Context } from '../../base/context';
import { DscError, errorAt, failure, type Diagnostic } from '../../base/diagnostics';
import { isObject, type Json, type JsonObject } from '../../base/json';
import { readData, type Data } from '../../base/json/data';
import { didYouMean } from '../../base/text/match';
import { typeOf } from '../../powershell/modules/entry';
import type { FoundResource } from '../../powershell/modules/model';

/** JSON Merge Patch: objects merge, null removes a keyword, and anything else replaces. */
function merge(target: Json | undefined, patch: JsonObject): JsonObject {
  const result: JsonObject = new Map(isObject(target) ? target : []);
  for (const [key, value] of patch) {
    if (value === null) result.delete(key);
    else result.set(key, isObject(value) ? merge(result.get(key), value) : value);
  }
  return result;
}

const namesOf = (found: FoundResource): string[] => [found.resource.name, typeOf(found)];
const isFor = (key: string, found: FoundResource): boolean =>
  namesOf(found).some((name) => name.toLowerCase() === key.toLowerCase());

/** Hand-written keywords for generated schemas, by the name or type of the resource. */
export class Overrides {
  private constructor(
    private readonly patches: ReadonlyMap<string, JsonObject>,
    private readonly source: Data['source'],
  ) {}

  /** It fails on an entry for none of `resources`, since that is a slip or a leftover. */
  static async read(context: Context, file: string, resources: readonly FoundResource[]): Promise<Overrides> {
    const { value, source } = await readData(path.resolve(context.cwd, file));
    if (!isObject(value)) {
      const detail = 'the file must hold an object with a key for each resource.';
      throw failure('Invalid overrides', detail, { range: source.locate([]), kind: 'input' });
    }
    const patches = new Map<string, JsonObject>();
    const faults: Diagnostic[] = [];
    for (const [key, patch] of value) {
      const refuse = (detail: string): number =>
        faults.push(errorAt('Invalid overrides', detail, { range: source.locate([key], { key: true }) }));
      if (!resources.some((found) => isFor(key, found))) {
        refuse(`no resource is named '${key}'.${didYouMean(key, resources.flatMap(namesOf))}`);
      } else if (isObject(patch)) patches.set(key, patch);
      else refuse(`the value of '${key}' must be an object of schema keywords.`);
    }
    if (faults.length > 0) throw new DscError(faults, 'input');
    return new Overrides(patches, source);
  }

  apply(found: FoundResource, schema: JsonObject): JsonObject {
    let result = schema;
    for (const [key, patch] of this.patches) {
      if (!isFor(key, found)) continue;
      this.checkProperties(found, key, patch);
      result = merge(result, patch);
    }
    return result;
  }

  private checkProperties({ resource }: FoundResource, key: string, patch: JsonObject): void {
    const properties = patch.get('properties');
    const names = resource.properties.map(({ name }) => name);
    const unknown = isObject(properties) && [...properties.keys()].find((name) => !names.includes(name));
    if (!unknown || resource.open) return;
    throw failure('Invalid overrides', `${resource.name} has no property '${unknown}'.${didYouMean(unknown, names)}`, {
      range: this.source.locate([key, 'properties', unknown], { key: true }),
      kind: 'input',
    });
  }
}
