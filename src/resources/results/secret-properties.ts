import { isObject, type Json, jsonEquals, type JsonObject, memberOf, readMember } from '../../base/json';
import { isSecure, SECURE_MARK, type Secrets, unwrapSecure } from '../../base/secrets';

/** The keys under which an adapter's input and states list its items. */
const ITEM_KEYS = ['resources', 'result'];

const isItemList = (key: string, value: Json): value is JsonObject[] =>
  ITEM_KEYS.includes(key.toLowerCase()) &&
  Array.isArray(value) &&
  value.every((item) => isObject(item) && readMember(item, 'type') !== undefined);

const isCredential = (value: Json): value is JsonObject =>
  isObject(value) && value.size === 2 && [...value.keys()].every((key) => /^(username|password)$/i.test(key));

/** Whether a state has nothing but what was asked for, so that hiding the known secrets in it is enough. */
function isAsAsked(found: Json, asked: Json | undefined): boolean {
  if (found === null || found === SECURE_MARK || isSecure(found)) return true;
  const open = unwrapSecure(asked ?? null);
  if (Array.isArray(found)) return Array.isArray(open) && found.every((item, index) => isAsAsked(item, open[index]));
  if (!isObject(found)) return jsonEquals(found, open);
  return isObject(open) && [...found].every(([key, item]) => isAsAsked(item, readMember(open, key.toLowerCase())));
}

function listTexts(value: Json): string[] {
  if (typeof value === 'string') return [value];
  if (Array.isArray(value)) return value.flatMap(listTexts);
  return isObject(value) ? [...value].flatMap(([key, item]) => (/^username$/i.test(key) ? [] : listTexts(item))) : [];
}

/**
 * The properties of an instance whose desired value is secret, in whole or part. Whatever a state holds in their place
 * is secret too, as the password is that a new one replaces.
 */
export class SecretProperties {
  /** The desired values, by their names in lower case. */
  readonly #asked = new Map<string, Json>();
  readonly #items: { readonly given: JsonObject; readonly properties: SecretProperties }[] = [];

  constructor(
    private readonly secrets: Secrets,
    input: Json | undefined,
  ) {
    const given = unwrapSecure(input ?? null);
    for (const [key, value] of isObject(given) ? given : []) {
      if (secrets.redact(value) === value) continue;
      if (!isItemList(key, value)) this.#asked.set(key.toLowerCase(), value);
      else {
        for (const item of value) {
          this.#items.push({ given: item, properties: new SecretProperties(secrets, readMember(item, 'properties')) });
        }
      }
    }
  }

  /** Notes what a state has in their place, since a message or another property may quote it. */
  note(state: Json | undefined): void {
    this.#replace(state ?? null, (found, asked) => {
      const known = new Set(listTexts(asked));
      for (const text of listTexts(found)) if (!known.has(text)) this.secrets.addPiece(text);
      return found;
    });
  }

  /** The state with the mark in their place. Other secrets are still to be redacted. */
  hide(state: Json): Json {
    return this.#replace(state, (found, asked) => {
      if (isCredential(found)) {
        return new Map([...found].map(([key, item]) => [key, item && /^password$/i.test(key) ? SECURE_MARK : item]));
      }
      return found === null || (!isSecure(asked) && isAsAsked(found, asked)) ? found : SECURE_MARK;
    });
  }

  #replace(state: Json, change: (found: Json, asked: Json) => Json): Json {
    if (this.#asked.size + this.#items.length === 0 || isSecure(state)) return state;
    if (Array.isArray(state)) return state.map((each) => this.#replace(each, change));
    if (!isObject(state)) return state;
    const replaceInItem = (item: JsonObject): Json => {
      const namesakes = this.#items.filter(
        ({ given }) => (readMember(given, 'name') ?? '') === (item.get('name') ?? ''),
      );
      const found = memberOf(item, 'properties');
      if (found === undefined) return item;
      const replaced = namesakes.reduce((each, { properties }) => properties.#replace(each, change), found);
      return new Map(item).set('properties', replaced);
    };
    return new Map(
      [...state].map(([key, found]) => {
        const asked = this.#asked.get(key.toLowerCase());
        if (asked !== undefined) return [key, change(found, asked)];
        return [key, isItemList(key, found) ? found.map(replaceInItem) : found];
      }),
    );
  }
}
