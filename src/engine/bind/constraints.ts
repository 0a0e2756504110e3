import { describeKind, isInteger, jsonEquals, type Json } from '../../base/json';
import { stringifyJson } from '../../base/json/writer';
import { didYouMean } from '../../base/text/match';
import type { Parameter } from '../document/model';

export const isSecureType = (type: Parameter['type']): boolean => type.startsWith('secure');

function checkLength({ minLength, maxLength }: Parameter, value: Json): string | undefined {
  if (minLength === undefined && maxLength === undefined) return undefined;
  if (typeof value !== 'string' && !Array.isArray(value)) {
    return `is ${describeKind(value)}, but minLength and maxLength are for strings and arrays.`;
  }
  const length = typeof value === 'string' ? Buffer.byteLength(value) : value.length;
  if (length < (minLength ?? length)) return `is shorter than its minimum length of ${String(minLength)}.`;
  return length > (maxLength ?? length) ? `is longer than its maximum length of ${String(maxLength)}.` : undefined;
}

function checkBounds({ minValue, maxValue }: Parameter, value: Json): string | undefined {
  if (minValue === undefined && maxValue === undefined) return undefined;
  if (!isInteger(value)) return `is ${describeKind(value)}, but minValue and maxValue are for integers.`;
  if (value < (minValue ?? value)) return `is below its minimum value of ${String(minValue)}.`;
  return value > (maxValue ?? value) ? `is above its maximum value of ${String(maxValue)}.` : undefined;
}

function checkAllowed({ allowedValues, type }: Parameter, value: Json): string | undefined {
  if (!allowedValues) return undefined;
  if (typeof value !== 'string' && !isInteger(value)) {
    return `is ${describeKind(value)}, but allowedValues is for strings and integers.`;
  }
  if (allowedValues.some((allowed) => jsonEquals(allowed, value))) return undefined;
  if (isSecureType(type)) return 'is not one of its allowed values.';
  const texts = allowedValues.filter((allowed) => typeof allowed === 'string');
  const hint = typeof value === 'string' ? didYouMean(value, texts) : '';
  return `is not one of its allowed values, ${stringifyJson(allowedValues)}.${hint}`;
}

/** What is wrong with a value for a parameter, each as the end of a sentence. None of them quotes the value. */
export function checkConstraints(parameter: Parameter, value: Json): string[] {
  return [checkLength, checkBounds, checkAllowed].flatMap((check) => check(parameter, value) ?? []);
}
