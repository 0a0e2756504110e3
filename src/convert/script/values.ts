// Converts the values of one statement to the types of their properties, as Microsoft's compiler does. What does not
// fit is left as it is, for the adapter's own check to refuse.
import { isNumber, isObject, memberOf, readMember, toDouble, type Json, type JsonObject } from '../../base/json';
import { wrapSecure } from '../../base/secrets';
import { RUN_AS } from '../../powershell/adapter/run-as';
import {
  findProperty,
  isIntegerKind,
  type ClassModel,
  type Constraints,
  type ResourceModel,
  type TypeModel,
} from '../../powershell/modules/model';
import { toCredential } from '../compiled';
import { CREDENTIAL, PAIR, type Keywords } from './keywords';
import type { ScriptWriter } from './script-text';

const ANY: TypeModel = { kind: 'any' };
const TEXT: TypeModel = { kind: 'string' };

const isNumeric = ({ kind }: TypeModel): boolean =>
  isIntegerKind(kind) || ['single', 'double', 'decimal'].includes(kind);

/** A secure value as adapter-scripts/configuration/values.ps1 writes it. */
export function readSecure(value: JsonObject): JsonObject | undefined {
  const [secret, user] = [value.get('secret'), value.get('userName')];
  if (typeof secret !== 'string') return undefined;
  return typeof user === 'string' ? toCredential(user, secret) : wrapSecure(secret);
}

export class ValueReader {
  readonly notes: string[] = [];

  constructor(
    private readonly keywords: Keywords,
    private readonly scripts: ScriptWriter,
  ) {}

  /** `given` has the `value` of each property, and its place. */
  readProperties(resource: ResourceModel, model: ClassModel, given: Json | undefined): JsonObject {
    const properties: JsonObject = new Map();
    for (const [written, entry] of isObject(given) ? given : []) {
      const property = findProperty(model, written);
      const name = property?.name ?? (written.toLowerCase() === RUN_AS.toLowerCase() ? RUN_AS : written);
      const type = property?.type ?? ANY;
      const value = memberOf(entry, 'value') ?? this.#readNull(name, type);
      if (value !== null) properties.set(name, this.#read(resource, value, type, property?.constraints));
    }
    return properties;
  }

  #readNull(name: string, declared: TypeModel): Json {
    const type = declared.kind === 'nullable' ? declared.inner : declared;
    const value = type.kind === 'bool' ? false : isNumeric(type) ? 0 : null;
    if (value !== null) this.notes.push(`${name} was $null, which Microsoft's compiler makes ${value}, as it is here.`);
    return value;
  }

  #read(resource: ResourceModel, value: Json, type: TypeModel, constraints?: Constraints): Json {
    if (value === null) return null;
    if (type.kind === 'nullable') return this.#read(resource, value, type.inner, constraints);
    const items = Array.isArray(value) ? value.flat() : [value];
    if (type.kind === 'array')
      return items.flatMap((item) => item ?? []).map((item) => this.#read(resource, item, type.item, constraints));
    if (type.kind === 'hashtable' && items.every((item) => this.#embeddedOf(item) === PAIR)) {
      const pairs = items.map((item) => this.readProperties(resource, PAIR, memberOf(item, 'properties')));
      return new Map(pairs.map((pair) => [this.#textOf(pair.get('Key')), pair.get('Value') ?? null]));
    }
    if (Array.isArray(value)) return value.map((item) => this.#read(resource, item, ANY));
    if (isObject(value)) return this.#readObject(resource, value, type, constraints);
    if (type.kind === 'bool' && isNumber(value)) return toDouble(value) !== 0;
    if (isNumeric(type) && typeof value === 'string' && /^-?(0|[1-9]\d{0,14})$/.test(value)) return Number(value);
    if (type.kind !== 'string' && type.kind !== 'enum') return value;
    const text = typeof value === 'boolean' ? (value ? 'True' : 'False') : String(value).replaceAll('\r\n', '\n');
    const allowed =
      type.kind === 'enum' ? resource.enums[type.name]?.members.map(({ name }) => name) : constraints?.set;
    return (
      allowed?.find((each) => each === text) ??
      allowed?.find((each) => each.toLowerCase() === text.toLowerCase()) ??
      text
    );
  }

  #textOf(value: Json | undefined): string {
    return typeof value === 'string' ? value : '';
  }

  #embeddedOf(value: Json): ClassModel | undefined {
    const id = memberOf(value, 'embedded');
    return typeof id === 'string' ? this.keywords.get(id).model : undefined;
  }

  #readObject(resource: ResourceModel, value: JsonObject, type: TypeModel, constraints?: Constraints): Json {
    if (value.has('script')) return this.scripts.write(value);
    if (value.has('text')) {
      const date = type.kind.startsWith('datetime') ? value.get('date') : undefined;
      return date ?? this.#read(resource, value.get('text') ?? null, type, constraints);
    }
    const embedded = this.#embeddedOf(value);
    if (embedded) {
      const properties = this.readProperties(resource, embedded, value.get('properties'));
      if (embedded !== CREDENTIAL) return properties;
      return toCredential(this.#textOf(properties.get('UserName')), this.#textOf(properties.get('Password')));
    }
    const table = value.get('map') ?? value.get('record');
    if (!isObject(table)) return readSecure(value) ?? null;
    const [user, password] = [readMember(table, 'username'), readMember(table, 'password')];
    if (type.kind === 'pscredential' && typeof user === 'string' && typeof password === 'string')
      return toCredential(user, password);
    // A MOF's key-value pairs hold only text.
    const inner = type.kind === 'hashtable' ? (type.value ?? TEXT) : ANY;
    return new Map([...table].map(([key, item]) => [key, this.#read(resource, item, inner)]));
  }
}
