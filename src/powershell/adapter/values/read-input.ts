import { errorAt, warningAt, type Diagnostic } from '../../../base/diagnostics';
import {
  describeKind,
  formatPath,
  isObject,
  readMember,
  type Json,
  type JsonObject,
  type JsonPath,
} from '../../../base/json';
import { isSecure, SECURE_MARK, unwrapSecure, wrapSecure, type Secrets } from '../../../base/secrets';
import { didYouMean, findNearest } from '../../../base/text/match';
import {
  findProperty,
  type ClassModel,
  type Constraints,
  type ResourceModel,
  type TypeModel,
} from '../../modules/model';
import { checkCount, checkItem } from './constraints';
import { NUMBERS } from './numbers';
import { BOOLEAN, describeEnum, TEXTS, type Scalar } from './scalars';
import { spellingOf } from '../../../base/json/spelling';

export interface ReadOptions {
  /** The resource's type, for messages. */
  readonly type: string;
  readonly secrets: Secrets;
  /** The input is for a set, so that what it omits, or gives in vain, is worth a warning. */
  readonly warns?: boolean;
  /** To omit a key or a mandatory property is an error, as it is in a Configuration script. */
  readonly mustBeComplete?: boolean;
  /** The input is a filter of ours, which may hold wildcards and need not be a valid instance. */
  readonly isFilter?: boolean;
  /** Top-level properties whose values are not known yet. */
  readonly unknown?: ReadonlySet<string>;
}

const SCALARS = { ...NUMBERS, ...TEXTS, bool: BOOLEAN };
const ANY: TypeModel = { kind: 'any' };

const takesText = (type: TypeModel): boolean =>
  type.kind === 'array' ? takesText(type.item) : type.kind === 'string' || type.kind === 'securestring';

/** A number that is given for a string is the text that it was written as. */
const asWritten = (type: TypeModel, holder: JsonObject | Json[], key: string | number, value: Json): Json =>
  (takesText(type) ? spellingOf(holder, key) : undefined) ?? value;

/**
 * Checks input against the class model and gives it in the form that the class would give it back: the class's
 * spelling and order, with secure wrappers only where the class has a secure type. No message quotes a value.
 */
class InputReader {
  readonly diagnostics: Diagnostic[] = [];

  constructor(
    private readonly resource: ResourceModel,
    private readonly options: ReadOptions,
  ) {}

  readInstance(model: ClassModel, given: JsonObject, path: JsonPath): JsonObject {
    const read: JsonObject = new Map();
    const unknown = path.length === 0 ? [...(this.options.unknown ?? [])] : [];
    for (const key of unknown) if (!findProperty(model, key)) this.#refuseName(model, [key]);
    for (const [key, value] of given) {
      const [property, at] = [findProperty(model, key), [...path, key]];
      if (!property && !model.open) this.#refuseName(model, at, value);
      else if (read.has(property?.name ?? key)) this.#fail(at, 'be given once, since letter case does not count');
      else {
        const type = property?.type ?? ANY;
        read.set(
          property?.name ?? key,
          this.#read(type, asWritten(type, given, key, value), at, property?.constraints),
        );
      }
      if (property?.readOnly && value !== null)
        this.#warn('Read-only property', at, 'only reports state, and cannot be set');
    }
    const ordered: JsonObject = new Map();
    for (const { name, key, mandatory } of model.properties) {
      const value = read.get(name);
      if (value !== undefined) ordered.set(name, value);
      if (
        (key || mandatory) &&
        (value ?? null) === null &&
        !unknown.some((each) => findProperty(model, each)?.name === name)
      ) {
        this.#noteMissing([...path, name], key ? 'a key' : 'mandatory');
      }
    }
    return ordered.size === read.size ? ordered : new Map([...ordered, ...read]);
  }

  #subject(path: JsonPath): string {
    return `'${formatPath(path)}' of ${this.options.type}`;
  }

  #warn(summary: string, path: JsonPath, what: string): void {
    if (this.options.warns) this.diagnostics.push(warningAt(summary, `${this.#subject(path)} ${what}.`, { path }));
  }

  #noteMissing(path: JsonPath, role: string): void {
    if (this.options.mustBeComplete) {
      const detail = `${this.#subject(path)} is ${role}, and must be given.`;
      this.diagnostics.push(errorAt('Missing property', detail, { path }));
    } else this.#warn('Missing property', path, `is ${role}, and should be given`);
  }

  #fail(path: JsonPath, must: string, hint = ''): null {
    this.diagnostics.push(errorAt('Invalid value', `${this.#subject(path)} must ${must}.${hint}`, { path }));
    return null;
  }

  #refuseName(model: ClassModel, path: JsonPath, value: Json = null): void {
    if (model.open) return;
    const names = model.properties.map(({ name }) => name);
    const meant = findProperty(model, findNearest(String(path.at(-1)), names) ?? '')?.type.kind;
    // The message shows the line that it is on.
    if (meant === 'securestring' || meant === 'pscredential') this.options.secrets.addAll(value);
    const hint = didYouMean(String(path.at(-1)), names) || ` It has ${names.join(', ')}.`;
    this.diagnostics.push(
      errorAt('Unknown property', `${this.options.type} has no '${formatPath(path)}'.${hint}`, { path, atKey: true }),
    );
  }

  #read(type: TypeModel, given: Json, path: JsonPath, constraints?: Constraints): Json {
    const value = unwrapSecure(given);
    if (value === null) return null;
    if (typeof value === 'string' && value.includes(SECURE_MARK)) {
      return this.#fail(path, `be the secret itself, not ${SECURE_MARK}, which only marks where one was hidden`);
    }
    switch (type.kind) {
      case 'nullable':
        return this.#read(type.inner, given, path, constraints);
      case 'array':
        return this.#readArray(type.item, given, path, constraints);
      case 'any':
      case 'unknown':
        if (Array.isArray(value)) return this.#readArray(ANY, value, path, constraints);
        return isObject(value) ? this.#readTable(ANY, value, path) : value;
      case 'hashtable':
        return isObject(value)
          ? this.#readTable(type.value ?? ANY, value, path)
          : this.#refuse(path, 'an object', value);
      case 'class': {
        const model = this.resource.classes[type.name] ?? { name: type.name, properties: [], open: true };
        return isObject(value)
          ? this.readInstance(model, value, path)
          : this.#refuse(path, `an object (${type.name})`, value);
      }
      case 'securestring':
        return this.#readSecret(value, path);
      case 'pscredential':
        return this.#readCredential(value, path);
      case 'enum': {
        const model = this.resource.enums[type.name];
        return model ? this.#readScalar(describeEnum(model), value, path, constraints) : value;
      }
      default:
        return this.#readScalar(SCALARS[type.kind], value, path, constraints);
    }
  }

  #refuse(path: JsonPath, expected: string, value: Json): null {
    return this.#fail(path, `be ${expected}, but is ${describeKind(value)}`);
  }

  #readScalar(scalar: Scalar, value: Json, path: JsonPath, constraints?: Constraints): Json {
    const { isFilter, secrets } = this.options;
    if (isFilter && typeof value === 'string' && value.includes('*')) return value;
    const read = scalar.read(value);
    if (read === undefined) {
      const isSingle = !isObject(value) && !Array.isArray(value);
      return isSingle ? this.#fail(path, `be ${scalar.expected}`) : this.#refuse(path, scalar.expected, value);
    }
    // A secret stays one in its new spelling, such as a GUID's lower case.
    if (read !== value && secrets.redact(value) !== value) secrets.addAll(read);
    const fault = constraints && !isFilter ? checkItem(read, constraints) : undefined;
    return fault ? this.#fail(path, fault) : read;
  }

  #readArray(item: TypeModel, value: Json, path: JsonPath, constraints?: Constraints): Json {
    const readItem = (each: Json, at: JsonPath): Json =>
      each === null && !takesNull(item) ? this.#fail(at, 'not be null') : this.#read(item, each, at, constraints);
    const items = Array.isArray(value)
      ? value.map((each, index) => readItem(asWritten(item, value, index, each), [...path, index]))
      : [readItem(value, path)];
    const fault = constraints && !this.options.isFilter ? checkCount(items, constraints) : undefined;
    return fault ? this.#fail(path, fault) : items;
  }

  #readTable(type: TypeModel, table: JsonObject, path: JsonPath): Json {
    const seen = new Set<string>();
    const read: JsonObject = new Map();
    for (const [key, value] of table) {
      if (seen.has(key.toLowerCase()))
        this.#fail([...path, key], "be given once, since a hashtable's keys ignore case");
      seen.add(key.toLowerCase());
      read.set(key, this.#read(type, asWritten(type, table, key, value), [...path, key]));
    }
    return read;
  }

  #readSecret(value: Json, path: JsonPath): Json {
    this.options.secrets.addAll(value);
    const text = typeof value === 'boolean' ? undefined : TEXTS.string.read(value);
    if (typeof text !== 'string') return this.#refuse(path, 'a string or a secure string', value);
    this.options.secrets.add(text);
    return wrapSecure(text);
  }

  #readCredential(value: Json, path: JsonPath): Json {
    this.options.secrets.addAll(value);
    const parts = isObject(value) && !isSecure(value) ? value : undefined;
    const written = parts && new Map([...parts].map(([key, item]) => [key, spellingOf(parts, key) ?? item]));
    const [user, password] = [readMember(written, 'username') ?? null, readMember(written, 'password') ?? null];
    if (user === null || user === '' || password === null) {
      return this.#fail(path, "be a credential: an object with both a 'username' and a 'password'");
    }
    return new Map([
      ['UserName', this.#read({ kind: 'string' }, user, [...path, 'username'])],
      ['Password', this.#read({ kind: 'securestring' }, password, [...path, 'password'])],
    ]);
  }
}

const REFERENCE_KINDS: ReadonlySet<TypeModel['kind']> = new Set([
  ...(['nullable', 'any', 'unknown', 'string', 'uri', 'version', 'securestring', 'pscredential'] as const),
  ...(['array', 'hashtable', 'class'] as const),
]);

/** Whether a type can hold null. PowerShell would make 0 or false of it for the others. */
export const takesNull = (type: TypeModel): boolean => REFERENCE_KINDS.has(type.kind);

export function readProperties(
  resource: ResourceModel,
  given: JsonObject,
  options: ReadOptions,
): { properties: JsonObject; diagnostics: Diagnostic[] } {
  const reader = new InputReader(resource, options);
  return { properties: reader.readInstance(resource, given, []), diagnostics: reader.diagnostics };
}
