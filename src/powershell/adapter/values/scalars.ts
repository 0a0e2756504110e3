import { isInteger, isNumber, type Json } from '../../../base/json';
import type { EnumModel, TextName } from '../../modules/model';

/** How input is read for one type of single value. */
export interface Scalar {
  /** What it takes, for a message: "an integer from 0 to 255". */
  readonly expected: string;
  /** The value as the class would give it back, or `undefined` where converting would change its meaning. */
  read(value: Json): Json | undefined;
}

type Member = EnumModel['members'][number];

function findMember({ members }: EnumModel, value: Json): Member | undefined {
  if (typeof value !== 'string' && !isInteger(value)) return undefined;
  const text = String(value).trim().toLowerCase();
  return members.find(({ name }) => name.toLowerCase() === text) ?? members.find((member) => member.value === text);
}

/** The members that make up a number, where they make up all of it. */
function splitFlags({ members }: EnumModel, number: bigint): (Member | undefined)[] {
  const within = members.filter(
    ({ value }) => value !== undefined && BigInt(value) > 0n && (BigInt(value) & ~number) === 0n,
  );
  return within.reduce((sum, { value = '0' }) => sum | BigInt(value), 0n) === number ? within : [undefined];
}

function readFlags(model: EnumModel, value: Json): Json | undefined {
  const whole = findMember(model, value);
  if (whole) return whole.name;
  const parts = Array.isArray(value) ? value : typeof value === 'string' ? value.split(',') : [value];
  const text = isInteger(value) || typeof value === 'string' ? String(value) : '';
  const chosen = /^\d+$/.test(text) ? splitFlags(model, BigInt(text)) : parts.map((part) => findMember(model, part));
  if (chosen.includes(undefined)) return undefined;
  const names = model.members.filter((member) => chosen.includes(member)).map(({ name }) => name);
  return names.length > 0 ? names.join(', ') : (findMember(model, 0)?.name ?? '0');
}

export function describeEnum(model: EnumModel): Scalar {
  const names = model.members.map(({ name }) => name).join(', ');
  return model.flags
    ? { expected: `one or more of ${names}`, read: (value) => readFlags(model, value) }
    : { expected: `one of ${names}`, read: (value) => findMember(model, value)?.name };
}

const textOf = (value: Json): string | undefined =>
  typeof value === 'string' ? value : isNumber(value) ? String(value) : undefined;

const ISO_DATE =
  /^(\d{4})[-/](\d\d)[-/](\d\d)(?:[T ]([01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d+)?)?\s?(?:Z|[+-](?:0\d|1[0-4])(?::?[0-5]\d)?)?)?$/i;
const NAMED_MONTH = /\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\b.*\b\d{4}\b/i;

// 01/02/2024 is refused: PowerShell would read it as January whatever the writer meant.
const date: Scalar = {
  expected: 'a date such as 2024-01-31T08:00:00Z',
  read(value) {
    if (typeof value !== 'string') return undefined;
    const [, year, month, day] = (ISO_DATE.exec(value) ?? []).map(Number);
    if (!year || !month || !day) return NAMED_MONTH.test(value) && !Number.isNaN(Date.parse(value)) ? value : undefined;
    const check = new Date(0);
    check.setUTCFullYear(year, month - 1, day);
    return check.getUTCMonth() === month - 1 && check.getUTCDate() === day ? value : undefined;
  },
};

// .NET reads 24:00:00 as 24 days, and PowerShell a bare number as ticks, so neither is taken.
const timespan: Scalar = {
  expected: 'a time span such as 01:30:00 or, with days, 2.01:30:00',
  read(value) {
    const pattern = /^(-?)(?:(\d{1,8})\.)?([01]?\d|2[0-3]):([0-5]?\d)(?::([0-5]?\d)(?:\.(\d{1,7}))?)?$/;
    const match = typeof value === 'string' ? pattern.exec(value) : null;
    if (!match) return undefined;
    const [, sign = '', days = '0', hours = '', minutes = '', seconds = '0', fraction = '0'] = match;
    const time = [hours, minutes, seconds].map((part) => part.padStart(2, '0')).join(':');
    return `${sign}${Number(days) ? `${Number(days)}.` : ''}${time}${Number(fraction) ? `.${fraction.padEnd(7, '0')}` : ''}`;
  },
};

const guid: Scalar = {
  expected: 'a GUID',
  read(value) {
    const bare = typeof value === 'string' ? value.replace(/^\{(.*)\}$|^\((.*)\)$/, '$1$2') : '';
    const match = /^([\da-f]{8})(-?)([\da-f]{4})\2([\da-f]{4})\2([\da-f]{4})\2([\da-f]{12})$/i.exec(bare);
    return match?.toSpliced(2, 1).slice(1).join('-').toLowerCase();
  },
};

function matching(pattern: RegExp, expected: string, read: (value: Json) => unknown = textOf): Scalar {
  return {
    expected,
    read(value) {
      const text = read(value);
      return typeof text === 'string' && pattern.test(text) ? text : undefined;
    },
  };
}

export const TEXTS: Readonly<Record<TextName, Scalar>> = {
  // PowerShell's own spelling of a boolean.
  string: {
    expected: 'a string',
    read: (value) => (value === true ? 'True' : value === false ? 'False' : textOf(value)),
  },
  char: matching(/^[^]$/, 'a string of one character', (value) => value),
  datetime: date,
  datetimeoffset: date,
  timespan,
  guid,
  uri: matching(/(?:)/, 'a URI', (value) => value),
  version: matching(/^\d{1,10}(\.\d{1,10}){1,3}$/, 'a version of two to four numbers, such as 1.2.3'),
};

// PowerShell takes any text, "false" too, as true.
const BOOLEANS = new Map([
  ['true', true],
  ['false', false],
  ['1', true],
  ['0', false],
]);

export const BOOLEAN: Scalar = {
  expected: 'true or false',
  read: (value) => (typeof value === 'boolean' ? value : BOOLEANS.get(textOf(value)?.toLowerCase() ?? '')),
};
