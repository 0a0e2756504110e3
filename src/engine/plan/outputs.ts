import { describeKind, type Json } from '../../base/json';
import { unwrapSecure } from '../../base/secrets';
import { hasType } from '../../expressions/scope';
import { isSecureType } from '../bind/constraints';
import { evaluateAt } from '../bind/evaluate';
import type { Output } from '../document/model';
import type { Level } from '../state/steps';
import { evaluateCondition } from './input';

export async function evaluateOutput(level: Level, output: Output, ahead: boolean): Promise<Json | undefined> {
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

export const outputsOf = ({ document, run }: Level): readonly Output[] =>
  run.purpose.whatIf ? [] : (document?.outputs ?? []);

/** Reports the faults of outputs that can be known before the run. */
export async function checkOutputs(level: Level): Promise<void> {
  for (const output of outputsOf(level)) await evaluateOutput(level, output, true);
}
