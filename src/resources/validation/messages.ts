import type { ErrorObject } from 'ajv';
import { describeKind, formatPath, isObject, splitPointer, type Json, type JsonPath } from '../../base/json';
import { isSecure } from '../../base/secrets';
import { didYouMean } from '../../base/text/match';
import { showOriginal, type StandIns } from './exact-integers';

/** One way in which a value breaks a schema. `detail` never quotes the value. */
export interface Violation {
  readonly path: JsonPath;
  readonly atKey?: boolean;
  readonly summary: string;
  readonly detail: string;
}

type Failure = ErrorObject<string, Record<string, unknown>>;

const MOST_VIOLATIONS = 20;
const CHOICES = ['anyOf', 'oneOf'];
const CONDITIONAL = [...CHOICES, 'if', 'not'];
const BOUNDS: Readonly<Record<string, string>> = { '<=': 'at most', '<': 'below', '>=': 'at least', '>': 'above' };

function locate(root: Json, pointer: string): { path: (string | number)[]; value: Json | undefined } {
  const path: (string | number)[] = [];
  let value: Json | undefined = root;
  for (const key of splitPointer(pointer)) {
    path.push(Array.isArray(value) ? Number(key) : key);
    value = Array.isArray(value) ? value[Number(key)] : isObject(value) ? value.get(key) : undefined;
  }
  return { path, value };
}

const nameType = (type: string): string => (type === 'null' ? type : `${/^[aeiou]/.test(type) ? 'an' : 'a'} ${type}`);

/** What a value must be, in words that follow "must". Only the schema is quoted. */
function describeDemand({ keyword, params, message }: Failure, standIns: StandIns): string {
  const show = (value: unknown): string => showOriginal(value, standIns);
  if (keyword === 'type') return `be ${String(params.type).split(',').map(nameType).join(' or ')}`;
  if (keyword === 'const') return `be ${show(params.allowedValue)}`;
  if (Array.isArray(params.allowedValues)) return `be one of ${params.allowedValues.map(show).join(', ')}`;
  if (typeof params.comparison === 'string') return `be ${BOUNDS[params.comparison] ?? ''} ${show(params.limit)}`;
  if (keyword === 'false schema') return 'be left out';
  if (keyword === 'not') return 'not have a form that the schema rules out';
  if (keyword === 'oneOf' && params.passingSchemas) return 'have only one of the forms that the schema allows';
  if (CHOICES.includes(keyword)) return 'have one of the forms that the schema allows';
  return (message ?? `meet '${keyword}'`).replace(/^must /, '').replace('NOT', 'not');
}

function declaredIn({ parentSchema }: Failure): string[] {
  const properties: unknown = parentSchema?.properties;
  return typeof properties === 'object' && properties !== null ? Object.keys(properties) : [];
}

function describe(error: Failure, alternatives: readonly Failure[], root: Json, standIns: StandIns): Violation {
  const { path, value } = locate(root, error.instancePath);
  const extra = error.params.additionalProperty ?? error.params.unevaluatedProperty;
  if (typeof extra === 'string') {
    const detail = `'${formatPath([...path, extra])}' is not in the schema.${didYouMean(extra, declaredIn(error))}`;
    return { summary: 'Unknown property', detail, path: [...path, extra], atKey: true };
  }
  if (error.keyword === 'required') {
    const name = formatPath([...path, String(error.params.missingProperty)]);
    return { summary: 'Missing property', detail: `'${name}' is required.`, path };
  }
  const failures = alternatives.length > 0 ? alternatives : [error];
  const demands = [...new Set(failures.map((each) => describeDemand(each, standIns)))].join(', or ');
  const kind = isSecure(value) ? 'a secure value, which the resource would get as an object' : describeKind(value);
  const found = failures.every(({ keyword }) => keyword === 'type') ? `, but it is ${kind}` : '';
  const subject = path.length > 0 ? `'${formatPath(path)}'` : 'the instance';
  return { summary: 'Invalid value', detail: `${subject} must ${demands}${found}.`, path };
}

const isWithin = (inner: Failure, outer: Failure): boolean =>
  `${inner.instancePath}/`.startsWith(`${outer.instancePath}/`);

/**
 * Ajv lists the failures of every branch of a choice, then the choice. Those at the choice's own place become one
 * sentence of alternatives. Where a branch got further in, it is the one that was meant, and its failures stand.
 */
export function describeErrors(errors: readonly Failure[], root: Json, standIns: StandIns): Violation[] {
  const kept: { error: Failure; alternatives: Failure[] }[] = [];
  for (const error of errors) {
    if (!CHOICES.includes(error.keyword) || error.params.passingSchemas) {
      kept.push({ error, alternatives: [] });
      continue;
    }
    const branches = kept.splice(kept.findLastIndex((each) => !isWithin(each.error, error)) + 1);
    const deeper = branches.filter(
      (each) => each.error.instancePath !== error.instancePath || each.error.keyword === 'additionalProperties',
    );
    const alternatives = branches.flatMap((each) => (each.alternatives.length > 0 ? each.alternatives : [each.error]));
    kept.push(...(deeper.length > 0 ? deeper : [{ error, alternatives }]));
  }
  // An `if` only repeats what its branch has said.
  const telling = kept.filter(({ error }) => error.keyword !== 'if').slice(0, MOST_VIOLATIONS);
  const violations = telling.map(({ error, alternatives }) => describe(error, alternatives, root, standIns));
  return [...new Map(violations.map((each) => [each.detail, each])).values()];
}

/** The failures that hold whatever the values of some top-level properties turn out to be. */
export function keepCertain(errors: readonly Failure[], unknown: ReadonlySet<string>): readonly Failure[] {
  if (unknown.size === 0) return errors;
  if (errors.some(({ keyword, instancePath }) => instancePath === '' && CONDITIONAL.includes(keyword))) return [];
  return errors.filter(({ instancePath }) => !instancePath || !unknown.has(splitPointer(instancePath)[0] ?? ''));
}
