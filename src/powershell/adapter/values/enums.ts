import { isInteger, type Json } from '../../../base/json';
import type { EnumModel } from '../../modules/model';
import type { Scalar } from './scalar';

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
