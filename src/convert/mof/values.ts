// The values of a MOF as a document has them.
import type { Json, JsonObject } from '../../base/json';
import { LIMITS } from '../../base/json/limits';
import { findProperty, type ClassModel, type ResourceModel, type TypeModel } from '../../powershell/modules/model';
import { MofError } from '../../powershell/modules/reading/mof';
import { toCredential } from '../compiled';
import { MofAlias, MofInstance, type MofItem, type MofValue } from './reader';

const DATE = /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)(\.\d{6})([+-])(\d{3})$/;

/** `20240131080000.000000+060` is `2024-01-31T08:00:00+01:00`. */
function readDate(text: string): string {
  const [, year, month, day, hours, minutes, seconds, fraction = '', sign = '', offset] = DATE.exec(text) ?? [];
  if (year === undefined) return text;
  const pad = (value: number): string => String(Math.floor(value)).padStart(2, '0');
  const zone = Number(offset) === 0 ? 'Z' : `${sign}${pad(Number(offset) / 60)}:${pad(Number(offset) % 60)}`;
  const time = [hours, minutes, seconds].join(':') + fraction.replace(/\.?0+$/, '');
  const date = `${[year, month, day].join('-')}T${time}${zone}`;
  return Number.isNaN(Date.parse(date)) ? text : date;
}

const isOf = (item: MofItem, className: string): item is MofInstance =>
  item instanceof MofInstance && item.className.toLowerCase() === className;

const innerOf = (type?: TypeModel): TypeModel | undefined =>
  type?.kind === 'array' ? innerOf(type.item) : type?.kind === 'nullable' ? innerOf(type.inner) : type;

export class MofValues {
  /** The instances that are part of another. */
  readonly embedded = new Set<MofInstance>();
  readonly passwords = new Set<string>();
  /** It has met what only a schema settles: `{}` is a list or a hashtable, and a date may be mere text. */
  isInDoubt = false;
  readonly #byAlias = new Map<string, MofInstance>();
  readonly #open = new Set<MofInstance>();
  #size = 0;

  constructor(instances: readonly MofInstance[]) {
    for (const instance of instances) {
      const { alias, offset } = instance;
      if (alias === undefined) continue;
      if (this.#byAlias.has(alias)) throw new MofError('Another instance has the alias of this one.', offset);
      this.#byAlias.set(alias, instance);
    }
  }

  /** A property that is NULL is not given. */
  readProperties(
    instance: MofInstance,
    resource?: ResourceModel,
    model: ClassModel | undefined = resource,
  ): JsonObject {
    const refuse = (why: string): MofError => new MofError(`This instance ${why}.`, instance.offset);
    if (this.#open.has(instance)) throw refuse('holds itself');
    if (this.#open.size > LIMITS.nesting / 2)
      throw refuse(`lies deeper than the limit of ${LIMITS.nesting / 2} instances`);
    this.#open.add(instance);
    const properties: JsonObject = new Map();
    for (const { name, value } of instance.properties.values()) {
      if (value !== null) properties.set(name, this.#read(value, resource, model && findProperty(model, name)?.type));
    }
    this.#open.delete(instance);
    return properties;
  }

  #resolve(item: MofItem): MofItem {
    const found = item instanceof MofAlias ? this.#byAlias.get(item.name) : item;
    if (item instanceof MofAlias && !found) throw new MofError('No instance has this alias.', item.offset);
    if (!(found instanceof MofInstance)) return item;
    // Aliases may repeat an instance, and so a small file may stand for a vast document.
    if (this.embedded.has(found)) this.#charge(found);
    this.embedded.add(found);
    return found;
  }

  #charge({ properties, offset }: MofInstance): void {
    this.#size += 8;
    for (const { name, value } of properties.values()) {
      for (const item of [value].flat()) this.#size += 8 + name.length + (typeof item === 'string' ? item.length : 0);
    }
    if (this.#size <= LIMITS.valueSize / 4) return;
    throw new MofError(`Its aliases repeat more than the limit of ${LIMITS.valueSize / 4 / 2 ** 20} MiB.`, offset);
  }

  #read(value: MofValue, resource?: ResourceModel, type?: TypeModel): Json {
    const items = (Array.isArray(value) ? value : [value]).map((item) => this.#resolve(item));
    if (items.length === 0) {
      this.isInDoubt = true;
      return type?.kind === 'hashtable' ? new Map() : [];
    }
    if (items.every((item) => isOf(item, 'msft_keyvaluepair')))
      return new Map(items.map((pair) => this.#readPair(pair)));
    const read = items.map((item) => this.#readItem(item, resource, innerOf(type)));
    return Array.isArray(value) ? read : (read[0] ?? null);
  }

  #readPair(pair: MofInstance): [string, Json] {
    const key = pair.textOf('key');
    if (key === undefined) throw new MofError('This pair has no Key.', pair.offset);
    const [, value = null] = [...this.readProperties(pair)].find(([name]) => name.toLowerCase() === 'value') ?? [];
    return [key, pair.textOf('value') ?? value];
  }

  #readItem(item: MofItem, resource?: ResourceModel, type?: TypeModel): Json {
    if (typeof item === 'string') {
      if (!DATE.test(item)) return item;
      this.isInDoubt = true;
      return type?.kind === 'string' ? item : readDate(item);
    }
    if (item instanceof MofAlias) return null;
    if (!(item instanceof MofInstance)) return item;
    if (item.className.toLowerCase() === 'msft_credential') {
      const password = item.textOf('password') ?? '';
      this.passwords.add(password);
      return toCredential(item.textOf('username') ?? '', password);
    }
    const model = type?.kind === 'class' ? resource?.classes[type.name] : undefined;
    return this.readProperties(item, model && resource, model);
  }
}
