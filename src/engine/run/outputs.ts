import { describeKind, type Json, type JsonObject } from '../../base/json';
import { unwrapSecure } from '../../base/secrets';
import { hasType } from '../../expressions/scope';
import { isSecureType } from '../bind/constraints';
import { evaluateAt } from '../bind/evaluate';
import type { Output } from '../document/model';
import { evaluateCondition } from '../plan/input';
import type { Level } from '../plan/model';
import { tolerate } from './failures';

async function evaluateOutput(level: Level, output: Output, ahead: boolean): Promise<Json | undefined> {
  const { name, type, place } = output;
  const sure = level.run.faults.about(() => `Output '${name}'`);
  const applies = await evaluateCondition({ level, ahead, faults: sure }, output);
  if (applies === false || (applies === undefined && !ahead)) return undefined;
  if (isSecureType(type)) {
    sure.warn(place.at('type'), 'Skipped output', 'a secure value is never shown.');
    return undefined;
  }
  const faults = applies ? sure : sure.tentative();
  const value = await evaluateAt({ level, ahead, faults }, output.value, place.at('value'));
  if (value === undefined || hasType(unwrapSecure(value), type)) return value;
  const detail = `it must be of the type ${type}, but it is ${describeKind(unwrapSecure(value))}.`;
  faults.error(place.at('value'), 'Wrong kind of value', detail);
  return undefined;
}

const outputsOf = ({ document, run }: Level): readonly Output[] =>
  run.purpose.whatIf ? [] : (document?.outputs ?? []);

/** Reports the faults of outputs that can be known before the run. */
export async function checkOutputs(level: Level): Promise<void> {
  for (const output of outputsOf(level)) await evaluateOutput(level, output, true);
}

/** The outputs of a level that has run, not yet redacted. */
export async function evaluateOutputs(level: Level): Promise<JsonObject> {
  const { run } = level;
  const values: JsonObject = new Map();
  for (const output of outputsOf(level)) {
    const value = await evaluateOutput(level, output, false);
    if (value !== undefined) values.set(output.name, value);
    try {
      run.settle();
    } catch (error) {
      tolerate(run, error, { name: output.name, type: 'output' });
    }
  }
  return values;
}
