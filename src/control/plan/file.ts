// The file of a saved plan. docs/unattended.md describes it.
import type { Context } from '../../base/context';
import { failure, messageOf } from '../../base/diagnostics';
import { isObject, memberOf, type Json, type JsonLike, type JsonObject } from '../../base/json';
import { readData } from '../../base/json/data';
import { stringifyJson } from '../../base/json/writer';
import { resolveGiven, writeOutputFile } from '../../base/system/output-file';
import type { Selection } from '../../engine';

const PLAN_VERSION = 1;
const KIND = 'dsc-bridge plan';

/** Words by what they are said of. */
export type Facts = ReadonlyMap<string, string>;

/** All that must still be true when a plan is applied. It holds no secret. */
export interface Plan extends Required<Selection> {
  readonly salt: string;
  /** Slow hashes of what may hold a secret. */
  readonly digests: Facts;
  /** By type. */
  readonly versions: Facts;
  /** By the ids of instances. */
  readonly changes: Facts;
}

export function writePlan(context: Context, file: string, plan: Plan, result: JsonLike): void {
  const text = stringifyJson({ formatVersion: PLAN_VERSION, kind: KIND, ...plan, result }, 2);
  try {
    writeOutputFile(context, file, `${text}\n`, 0o600);
  } catch (error) {
    throw failure(`Cannot write ${file}`, `${messageOf(error)}.`);
  }
}

function refuse(file: string, detail: string): never {
  throw failure(`Cannot read ${file}`, detail, { kind: 'input' });
}

function isPlan(value: Json, file: string): value is JsonObject {
  if (memberOf(value, 'kind') !== KIND) return false;
  const version = memberOf(value, 'formatVersion');
  if (version === PLAN_VERSION) return true;
  if (typeof version !== 'number' || version < PLAN_VERSION)
    refuse(file, "its 'formatVersion' is damaged. Make a new plan.");
  return refuse(file, `it is a plan of the format version ${version}, which needs a later dsc-bridge.`);
}

const isText = (value: Json | undefined): value is string => typeof value === 'string';

export async function readPlan(file: string): Promise<Plan> {
  const { value } = await readData(file, { sensitive: true });
  if (!isPlan(value, file))
    refuse(file, "it is no saved plan. 'dsc config set --what-if --save-plan <file>' makes one.");
  const damaged = (key: string): never => refuse(file, `its '${key}' is damaged. Make a new plan.`);
  const texts = (key: string): string[] => {
    const list = value.get(key);
    return Array.isArray(list) && list.every(isText) ? list : damaged(key);
  };
  const facts = (key: string): Facts => {
    const table = value.get(key);
    return new Map(
      [...(isObject(table) ? table : damaged(key))].map(([name, each]) => [name, isText(each) ? each : damaged(key)]),
    );
  };
  const salt = value.get('salt');
  return {
    ...{ only: texts('only'), skip: texts('skip'), salt: isText(salt) ? salt : damaged('salt') },
    ...{ digests: facts('digests'), versions: facts('versions'), changes: facts('changes') },
  };
}

/** What a result has, and a document or a parameter file, whose secrets nobody has hidden, does not. */
const RESULT_KEYS = ['executionInformation', 'actualState', 'afterState', 'result', 'valid'];

/** The result that a plan holds, or a result as it is. */
export function resultOf(value: Json, file: string): Json {
  const result = isPlan(value, file) ? (value.get('result') ?? null) : value;
  const isResult = (each: Json): boolean => RESULT_KEYS.some((key) => memberOf(each, key) !== undefined);
  if (Array.isArray(result) ? result.every(isResult) : isResult(result)) return result;
  return refuse(file, 'it is neither a saved plan nor a result.');
}

export async function readSavedResult(context: Context, given: string): Promise<Json> {
  const file = resolveGiven(context, given);
  return resultOf((await readData(file, { sensitive: true })).value, file);
}
