import { isInteger, isNumber, isObject, toDouble, type Json, type JsonNumber } from '../../../base/json';
import type { Constraints } from '../../modules/model';
import { toRegExp } from '../../schema';

function compare(value: JsonNumber, bound: string): number {
  const exact = isInteger(value) && /^-?\d+$/.test(bound);
  return exact ? Number(BigInt(value) - BigInt(bound)) : toDouble(value) - Number(bound);
}

function checkRange(value: JsonNumber, range: NonNullable<Constraints['range']>): string | undefined {
  const { min, max, minExclusive, maxExclusive } = range;
  const tooLow = min !== undefined && (minExclusive ? compare(value, min) <= 0 : compare(value, min) < 0);
  const tooHigh = max !== undefined && (maxExclusive ? compare(value, max) >= 0 : compare(value, max) > 0);
  if (!tooLow && !tooHigh) return undefined;
  const low = min && `${minExclusive ? 'more than' : 'at least'} ${min}`;
  const high = max && `${maxExclusive ? 'less than' : 'at most'} ${max}`;
  return `be ${[low, high].filter(Boolean).join(' and ')}`;
}

/** What a single value, or one item of an array, fails to do: "be at most 5". */
export function checkItem(value: Json, constraints: Constraints): string | undefined {
  const { set, setIsCaseSensitive, range, length, pattern, notEmpty } = constraints;
  if (notEmpty && (value === '' || (isObject(value) && value.size === 0))) return 'not be empty';
  if (typeof value !== 'string' && !isNumber(value)) return undefined;
  const text = String(value);
  const fold = (each: string): string => (setIsCaseSensitive ? each : each.toLowerCase());
  // PowerShell compares the text of the value in its type, where a double has no trailing zeros.
  const spellings = [text, isNumber(value) && !isInteger(value) ? String(toDouble(value)) : text].map(fold);
  if (set && !set.some((each) => spellings.includes(fold(each)))) return `be one of ${set.join(', ')}`;
  if (length && (text.length < length.min || text.length > length.max)) {
    return `have ${length.min} to ${length.max} characters`;
  }
  if (pattern !== undefined && toRegExp(constraints)?.test(text) === false) return `match the pattern ${pattern}`;
  return range && isNumber(value) ? checkRange(value, range) : undefined;
}

/** What an array as a whole fails to do. */
export function checkCount(items: readonly Json[], { count, notEmpty }: Constraints): string | undefined {
  if (notEmpty && items.length === 0) return 'not be empty';
  const fits = !count || (items.length >= count.min && items.length <= count.max);
  return fits ? undefined : `have ${count.min} to ${count.max} items`;
}
