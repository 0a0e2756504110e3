import { isObject, toObject, type Json, type JsonObject } from '../../base/json';

/** Keywords that mean the same in every draft, and still hold where a value inside is an expression. */
const PLAIN_KEYWORDS: ReadonlySet<string> = new Set([
  ...['title', 'description', 'markdownDescription', 'default', 'examples', 'enumDescriptions', 'deprecationMessage'],
  ...['type', 'enum', 'const', 'required', 'minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'multipleOf'],
  ...['minLength', 'maxLength', 'minItems', 'maxItems', 'minProperties', 'maxProperties'],
]);
const NOTES = ['title', 'description', 'markdownDescription', 'default', 'deprecationMessage'];

export const EXPRESSION: JsonObject = toObject({ type: 'string', pattern: '^\\[' });

/** An editor gives up on a whole schema over one pattern that it cannot compile. */
function compiles(pattern: Json): boolean {
  try {
    return typeof pattern === 'string' && new RegExp(pattern, 'u').unicode;
  } catch {
    return false;
  }
}

function follow(root: Json, reference: string): Json | undefined {
  if (!/^#(\/|$)/.test(reference)) return undefined;
  const steps =
    new URLSearchParams(`=${reference.replaceAll('+', '%2B').replaceAll('&', '%26')}`).get('')?.split('/') ?? [];
  let target: Json | undefined = root;
  for (const step of steps.slice(1).map((each) => each.replaceAll('~1', '/').replaceAll('~0', '~'))) {
    target = isObject(target) ? target.get(step) : Array.isArray(target) ? target[Number(step)] : undefined;
  }
  return target;
}

/**
 * Copies a resource's schema into the `$defs` of the editor's, so that any value in it may also be an expression.
 * What cannot be carried over is left out, which makes the editor more lenient than the engine and never stricter.
 */
export class Embedding {
  private readonly keys = new Map<Json, string>();

  constructor(
    private readonly root: Json,
    private readonly prefix: string,
    private readonly definitions: JsonObject,
  ) {}

  /** Gives the key of the copy. */
  define(schema: Json = this.root): string {
    let key = this.keys.get(schema);
    if (key !== undefined) return key;
    key = this.keys.size === 0 ? this.prefix : `${this.prefix}-${this.keys.size}`;
    this.keys.set(schema, key);
    this.definitions.set(key, this.copy(schema));
    return key;
  }

  private copyValue(schema: Json): Json {
    const copy = this.copy(schema);
    if (!isObject(copy)) return copy;
    const notes = [...copy].filter(([keyword]) => NOTES.includes(keyword));
    for (const [keyword] of notes) copy.delete(keyword);
    return new Map([...notes, ...(copy.size > 0 ? [['anyOf', [copy, EXPRESSION]] as [string, Json]] : [])]);
  }

  private copy(schema: Json): Json {
    if (!isObject(schema)) return schema !== false;
    const copy: JsonObject = new Map();
    const all: Json[] = [];
    for (const [keyword, value] of schema) {
      if (PLAIN_KEYWORDS.has(keyword) || (keyword === 'pattern' && compiles(value))) copy.set(keyword, value);
      else if (keyword === 'additionalProperties' || (keyword === 'items' && !schema.has('prefixItems'))) {
        copy.set(keyword, this.copyValue(value));
      } else if ((keyword === 'properties' || keyword === 'patternProperties') && isObject(value)) {
        const members = [...value].filter(([name]) => keyword === 'properties' || compiles(name));
        copy.set(keyword, new Map(members.map(([name, member]) => [name, this.copyValue(member)])));
      } else if (['allOf', 'anyOf', 'oneOf'].includes(keyword) && Array.isArray(value)) {
        // An expression may fit several branches, so `oneOf` would refuse it.
        const branches = value.map((branch) => this.copy(branch));
        all.push(...(keyword === 'allOf' ? branches : [new Map([['anyOf', branches]])]));
      } else if (keyword === '$ref' && typeof value === 'string') {
        const target = follow(this.root, value);
        if (target !== undefined) all.push(new Map([['$ref', `#/$defs/${this.define(target)}`]]));
      }
    }
    return all.length > 0 ? copy.set('allOf', all) : copy;
  }
}
