import { isAlias, isMap, isScalar, isSeq, type Document } from 'yaml';
import type { Finder } from '../../diagnostics/source';
import { isNumber, isObject, type Json, type JsonObject, type JsonPath } from '../index';
import { LIMITS } from '../limits';
import { JsonSyntaxError, tooDeep } from '../parser';
import { composeDocument } from './compose';
import { readScalar, refuseOwnTag } from './scalar';
import { noteSpelling, spellingOf } from '../spelling';

/** Long text counts as many values, since each alias of it is written out whole. */
const CHARACTERS_PER_VALUE = 64;

function startOf(node: unknown): number | undefined {
  return isScalar(node) || isMap(node) || isSeq(node) || isAlias(node) ? node.range?.[0] : undefined;
}

const keyOf = (node: unknown): string | undefined =>
  isScalar(node) && typeof node.value === 'string' ? node.value : undefined;

interface Anchored {
  readonly value: Json;
  readonly text?: string;
  readonly size: number;
  readonly height: number;
}

/** Turns nodes into values. An alias shares its anchor's value, and counts as the size that it stands for. */
class Reader {
  readonly #anchors = new Map<string, Anchored>();
  #size = 0;
  #aliased = 0;
  #deepest = 0;

  read(node: unknown, depth: number): Json {
    if (isAlias(node)) return this.#follow(node.source, depth, startOf(node) ?? 0);
    if (!isScalar(node) && !isMap(node) && !isSeq(node)) return null;
    const offset = startOf(node) ?? 0;
    refuseOwnTag(node.tag, offset);
    const [size, deepest] = [this.#size, this.#deepest];
    this.#size += 1 + Math.floor((keyOf(node)?.length ?? 0) / CHARACTERS_PER_VALUE);
    this.#deepest = isScalar(node) ? depth : depth + 1;
    if (this.#deepest > LIMITS.nesting) throw tooDeep(offset);
    let value: Json;
    if (isScalar(node)) value = readScalar(node, offset);
    else if (isSeq(node)) value = this.#readItems(node.items, depth);
    else value = this.#readPairs(node.items, depth);
    if (node.anchor)
      this.#anchors.set(node.anchor, {
        value,
        text: keyOf(node),
        size: this.#size - size,
        height: this.#deepest - depth,
      });
    this.#deepest = Math.max(deepest, this.#deepest);
    return value;
  }

  #follow(name: string, depth: number, offset: number): Json {
    const anchored = this.#anchors.get(name);
    if (!anchored)
      throw new JsonSyntaxError('an alias names no finished anchor; quote a value that starts with *', offset);
    this.#size += anchored.size;
    this.#aliased += anchored.size;
    this.#deepest = Math.max(this.#deepest, depth + anchored.height);
    if (this.#deepest > LIMITS.nesting) throw tooDeep(offset);
    if (this.#aliased > LIMITS.aliasedValues) {
      throw new JsonSyntaxError(`aliases expand past the limit of ${LIMITS.aliasedValues} values`, offset, true);
    }
    return anchored.value;
  }

  /** How a number was written, where its value does not tell. */
  #spell(node: unknown, value: Json | undefined): string | undefined {
    if (!isNumber(value)) return undefined;
    const text = isAlias(node) ? this.#anchors.get(node.source)?.text : keyOf(node);
    return text === String(value) ? undefined : text;
  }

  #readItems(nodes: readonly unknown[], depth: number): Json[] {
    const items: Json[] = [];
    for (const [index, node] of nodes.entries()) {
      items.push(this.read(node, depth + 1));
      noteSpelling(items, index, this.#spell(node, items[index]));
    }
    return items;
  }

  #readPairs(pairs: readonly { key: unknown; value: unknown }[], depth: number): JsonObject {
    const object: JsonObject = new Map();
    for (const pair of pairs) {
      const offset = startOf(pair.key) ?? startOf(pair.value) ?? 0;
      const read = this.read(pair.key, depth + 1);
      const key = keyOf(pair.key) ?? (typeof read === 'string' ? read : undefined);
      if (key === undefined)
        throw new JsonSyntaxError('a key must be text; quote a value that starts with { or [', offset);
      // It would be read as part of the key, and the key would land in the wrong mapping.
      if (key.startsWith('\u00a0') && isScalar(pair.key) && pair.key.type === 'PLAIN') {
        throw new JsonSyntaxError('a line is not indented with plain spaces', offset);
      }
      const value = this.read(pair.value, depth + 1);
      if (key !== '<<' || !isScalar(pair.key) || pair.key.type !== 'PLAIN') {
        noteSpelling(object.set(key, value), key, this.#spell(pair.value, value));
        continue;
      }
      for (const merged of Array.isArray(value) ? value : [value]) {
        if (!isObject(merged)) throw new JsonSyntaxError('the merge key << takes a mapping or a list of them', offset);
        for (const [name, item] of merged) {
          if (!object.has(name)) noteSpelling(object.set(name, item), name, spellingOf(merged, name));
        }
      }
    }
    return object;
  }
}

/** Parses one YAML 1.2 document, with merge keys. It gives `undefined` for a text of nothing but comments. */
export function parseYaml(text: string): Json | undefined {
  const document = composeDocument(text);
  return document && new Reader().read(document.contents, 0);
}

/** The tree is large and seldom needed, so it is made again for the first diagnostic. An alias is not followed. */
export function createYamlFinder(text: string): Finder {
  let document: Document.Parsed | undefined;
  return (path: JsonPath) => {
    document ??= composeDocument(text);
    let node: unknown = document?.contents;
    let found = { key: startOf(node) ?? 0, value: startOf(node) ?? 0 };
    for (const step of path) {
      const pair = isMap(node) ? node.items.findLast(({ key }) => keyOf(key) === step) : undefined;
      node = isSeq(node) && typeof step === 'number' ? node.items[step] : pair?.value;
      const value = startOf(node) ?? startOf(pair?.key);
      if (value === undefined) return { ...found, isAncestor: true };
      found = { key: startOf(pair?.key) ?? value, value };
    }
    return found;
  };
}
