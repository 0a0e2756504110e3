import { boundsOf, type Constraints } from '../model';
import { findAttribute, type Attribute } from '../syntax/attributes';
import { shortenName } from '../syntax/type-name';
import { asNumber, isTrue, StaticMember, toList, toText, type Value } from '../syntax/values';
import { PLAIN_KINDS } from './known-types';

const RANGE_KINDS: ReadonlyMap<string, Constraints['range']> = new Map([
  ['positive', { min: '0', minExclusive: true }],
  ['nonnegative', { min: '0' }],
  ['negative', { max: '0', maxExclusive: true }],
  ['nonpositive', { max: '0' }],
]);

const INLINE_OPTIONS = { multiline: 'm', singleline: 's', ignorepatternwhitespace: 'x' };

const nameOf = (value: Value): string | undefined => (value instanceof StaticMember ? value.name : toText(value));

/** A number as JSON text, from a literal or from such as `[int]::MaxValue`. */
export function readNumberText(value: Value): string | undefined {
  if (typeof value === 'string') return /^-?(0|[1-9]\d*)(\.\d+)?$/.test(value) ? value : undefined;
  if (!(value instanceof StaticMember)) return asNumber(value)?.toString();
  const bounds = boundsOf(PLAIN_KINDS.get(shortenName(value.type)) ?? 'any');
  return bounds?.[['minvalue', 'maxvalue'].indexOf(value.name.toLowerCase())]?.toString();
}

function readRange({ positional }: Attribute): Constraints['range'] {
  if (positional.length === 1) return RANGE_KINDS.get(nameOf(positional[0] ?? null)?.toLowerCase() ?? '');
  const [min, max] = positional.map(readNumberText);
  return min === undefined && max === undefined ? undefined : { min, max };
}

function readLimits(attribute: Attribute | undefined): Constraints['length'] {
  const [min = NaN, max = NaN] = attribute?.positional.map((value) => Number(readNumberText(value))) ?? [];
  return Number.isInteger(min) && Number.isInteger(max) ? { min, max } : undefined;
}

function readSet({ positional, named }: Attribute): Constraints {
  const set = positional.flatMap(toList).map(nameOf);
  if (set.length === 0 || !set.every((text) => text !== undefined)) return {};
  return { set: [...new Set(set)], setIsCaseSensitive: !isTrue(named.get('ignorecase') ?? true) || undefined };
}

function readPattern({ positional: [pattern], named }: Attribute): Constraints {
  // Options that are given take the place of the default, which is to ignore case.
  const options = nameOf(named.get('options') ?? 'IgnoreCase')?.toLowerCase();
  if (typeof pattern !== 'string' || options === undefined) return {};
  const inline = Object.entries(INLINE_OPTIONS).flatMap(([name, letter]) => (options.includes(name) ? letter : []));
  return {
    pattern: inline.length > 0 ? `(?${inline.join('')})${pattern}` : pattern,
    patternIsCaseSensitive: !options.includes('ignorecase') || undefined,
  };
}

/** What the validation attributes demand, as far as their arguments are constants. */
export function readConstraints(attributes: readonly Attribute[]): Constraints | undefined {
  const find = (name: string): Attribute | undefined => findAttribute(attributes, `validate${name}`);
  const [set, range, pattern] = ['set', 'range', 'pattern'].map(find);
  const notEmpty = Boolean(find('notnullorempty') ?? find('notnullorwhitespace'));
  const constraints: Constraints = {
    ...(set && readSet(set)),
    range: range && readRange(range),
    length: readLimits(find('length')),
    count: readLimits(find('count')),
    ...(pattern && readPattern(pattern)),
    notNull: notEmpty || Boolean(find('notnull')) || undefined,
    notEmpty: notEmpty || undefined,
  };
  return Object.values(constraints).some((value) => value !== undefined) ? constraints : undefined;
}
