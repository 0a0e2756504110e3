import type { Context } from '../../base/context';
import type { Operation } from '../../base/context/settings';
import { failure } from '../../base/diagnostics';
import { isObject, type JsonLike } from '../../base/json';
import { parseData } from '../../base/json/data';
import type { Io } from '../../base/process/io';
import { STANDALONE } from '../../builtin';
import { guardResource } from '../../policy/guards';
import { loadShipped } from '../../resources/operations/in-process';
import type { Input, Resource } from '../../resources/resource';
import { stateOf } from '../../resources/results';
import { redactResult, type Redactable } from '../../resources/results/redact';
import { printValues } from '../output/print';
import { readStdinText } from '../shell/input';

export interface BuiltinCall {
  readonly name: keyof typeof STANDALONE;
  readonly operation: Operation;
  readonly whatIf: boolean;
}

function returnsNames({ entry: { manifest } }: Resource, operation: string): boolean {
  const method = isObject(manifest) ? manifest.get(operation) : undefined;
  return isObject(method) && method.get('return') === 'stateAndDiff';
}

/** A state and the names of what differs or has changed, or the states of an export. */
async function operate(
  context: Context,
  resource: Resource,
  { operation, whatIf }: BuiltinCall,
  input: Input,
): Promise<JsonLike[]> {
  const hide = <T extends Redactable>(result: T): T => redactResult(context, resource, input, result);
  if (operation === 'export') return hide(await resource.export(context, input));
  if (operation === 'get') return [stateOf(hide(await resource.get(context, input)))];
  if (operation === 'delete') {
    const { whatIf: preview } = await resource.delete(context, input, { whatIf });
    return preview === undefined ? [] : [context.secrets.redact(preview)];
  }
  // The engine that calls has made any test that a set needs.
  const result = hide(
    operation === 'set'
      ? await resource.set(context, input, { whatIf, pretest: false })
      : await resource.test(context, input),
  );
  if (Array.isArray(result)) return [result];
  const [state, names] =
    'afterState' in result
      ? [result.afterState, result.changedProperties]
      : [result.actualState, result.differingProperties];
  return returnsNames(resource, operation) ? [state, names ?? []] : [state];
}

export async function runBuiltin(context: Context, io: Io, call: BuiltinCall): Promise<undefined> {
  const shipped = STANDALONE[call.name];
  if ((shipped.platform ?? context.platform) !== context.platform) throw failure(`${call.name} exists only on Windows`);
  const text = await readStdinText(io);
  const input = text.trim() === '' ? undefined : (await parseData(text, 'stdin', { sensitive: true })).value;
  const resource = guardResource(await loadShipped(shipped));
  return printValues(context, io, await operate(context, resource, call, input), 'json');
}
