import { Decimal, fromBigInt, isInteger, toDouble } from '../../../base/json';
import { matchesWildcard } from '../../../base/text/match';
import { compareNumbers, isModuleVersion } from '../module-version';
import { asNumber, isTrue, isValueList, OPAQUE, StaticMember, toList, toText, type Value } from './values';

export function negate(value: Value): Value {
  const number = asNumber(value);
  if (number === undefined) return OPAQUE;
  if (!(number instanceof Decimal)) return number === 0 ? 0 : -number;
  return new Decimal(number.text.startsWith('-') ? number.text.slice(1) : `-${number.text}`);
}

function calculate(operator: string, left: Value, right: Value): Value {
  const [a, b] = [asNumber(left), asNumber(right)];
  if (a === undefined || b === undefined) return OPAQUE;
  if (isInteger(a) && isInteger(b) && '+-*'.includes(operator)) {
    const [x, y] = [BigInt(a), BigInt(b)];
    return fromBigInt(operator === '+' ? x + y : operator === '-' ? x - y : x * y);
  }
  const [x, y] = [toDouble(a), toDouble(b)];
  const result = { '+': x + y, '-': x - y, '*': x * y, '/': x / y, '%': x % y }[operator];
  return result !== undefined && Number.isFinite(result) ? result : OPAQUE;
}

function add(left: Value, right: Value): Value {
  if (left === null) return right;
  if (isValueList(left)) return [...left, ...toList(right)];
  if (typeof left !== 'string') return calculate('+', left, right);
  const text = toText(right);
  return text === undefined ? OPAQUE : left + text;
}

/** The left operand decides how two values are compared. */
function compare(left: Value, right: Value, ignoresCase: boolean): number | undefined {
  if (left === null || right === null) return Number(left !== null) - Number(right !== null);
  if (typeof left === 'boolean') return Number(left) - Number(isTrue(right));
  const [a, b] = [left, right].map((value) => (ignoresCase ? toText(value)?.toLowerCase() : toText(value)));
  if (a === undefined || b === undefined) return undefined;
  if (typeof left !== 'string') return Number(a) - Number(b);
  return isModuleVersion(a) && isModuleVersion(b) ? compareNumbers(a, b) : Number(a > b) - Number(a < b);
}

function applyComparison(operator: string, left: Value, right: Value): Value {
  const [, casing, not, name] = /^-([ci]??)(not)?(eq|ne|[gl][te]|like|contains|in)$/.exec(operator) ?? [];
  const ignoresCase = casing !== 'c';
  if (name === 'contains' || name === 'in') {
    const [list, item] = name === 'in' ? [right, left] : [left, right];
    return toList(list).some((each) => compare(each, item, ignoresCase) === 0) !== Boolean(not);
  }
  const order = compare(left, right, ignoresCase);
  if (name === undefined || order === undefined) return OPAQUE;
  if (name === 'like') return matchesWildcard(toText(left) ?? '', toText(right) ?? '') !== Boolean(not);
  return (
    { eq: order === 0, ne: order !== 0, gt: order > 0, ge: order >= 0, lt: order < 0, le: order <= 0 }[name] ?? OPAQUE
  );
}

/** `operator` is in lower case, with a plain dash. What is not known here gives `OPAQUE`. */
export function applyOperator(operator: string, left: Value, right: Value): Value {
  if ([left, right].some((value) => value === OPAQUE || value instanceof StaticMember)) return OPAQUE;
  switch (operator) {
    case '-and':
      return isTrue(left) && isTrue(right);
    case '-or':
      return isTrue(left) || isTrue(right);
    case '-xor':
      return isTrue(left) !== isTrue(right);
    case '+':
      return add(left, right);
    default:
      return operator.length === 1 ? calculate(operator, left, right) : applyComparison(operator, left, right);
  }
}
