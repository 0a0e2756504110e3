import type { Context } from '../../base/context';
import { failure } from '../../base/diagnostics';
import { isObject, type Json } from '../../base/json';
import type { Input, Resource, ResourceEntry, SetOptions } from '../resource';
import { predictSet, stateOf, type GroupResult, type SetResult } from '../results';
import { diff } from './diff';
import type { Effect } from '../results';
import { ChangeError, excuseGet } from './changes';

export interface Applied {
  readonly result: SetResult | GroupResult;
  /** The `_metadata.whatIf` of a delete that has a what-if of its own. */
  readonly whatIf?: Json;
  readonly effect?: Effect;
}

/** Whether an input asks for a removal that the resource's set does not make by itself. */
export function needsDelete({ capabilities }: ResourceEntry, input: Input): boolean {
  return isObject(input) && input.get('_exist') === false && !capabilities.includes('setHandlesExist');
}

async function applyDelete(context: Context, resource: Resource, input: Input, whatIf: boolean): Promise<Applied> {
  context.tracer.debug(`_exist is false, so '${resource.entry.type}' is deleted instead of set`);
  const read = async (): Promise<Json | undefined> =>
    resource.entry.capabilities.includes('get')
      ? resource.get(context, input).then(stateOf, (error: unknown) => excuseGet(context, error))
      : undefined;
  const beforeState = (await read()) ?? new Map<string, Json>();
  const deleted = await resource.delete(context, input, { whatIf });
  if (deleted.test) return { result: predictSet(deleted.test) };
  const readAfter = (): Promise<Json | undefined> =>
    read().catch((error: unknown) => {
      throw new ChangeError(error, 'delete', 'ran');
    });
  const found = whatIf ? undefined : await readAfter();
  const afterState = found ?? new Map(isObject(beforeState) ? beforeState : []).set('_exist', false);
  const metadata = isObject(deleted.whatIf) ? deleted.whatIf.get('_metadata') : undefined;
  return {
    result: {
      beforeState,
      afterState:
        deleted.restarts && isObject(afterState)
          ? new Map(afterState).set('_restartRequired', deleted.restarts)
          : afterState,
      changedProperties: diff(beforeState, afterState),
    },
    whatIf: isObject(metadata) ? metadata.get('whatIf') : undefined,
  };
}

/**
 * Sets an instance, or deletes it where `_exist` is false and the resource's set does not see to that.
 * If it cannot delete either, a document (`pretest`) fails, and a direct set goes ahead.
 */
export async function applySet(
  context: Context,
  resource: Resource,
  input: Input,
  options: SetOptions,
): Promise<Applied> {
  const { entry } = resource;
  if (needsDelete(entry, input)) {
    if (entry.capabilities.includes('delete')) return applyDelete(context, resource, input, options.whatIf);
    if (options.pretest) {
      throw failure(
        `'${entry.type}' cannot remove an instance`,
        'it has no delete, and its set does not handle _exist: false.',
        {
          path: ['_exist'],
        },
      );
    }
  }
  const report = await resource.set(context, input, options);
  if (Array.isArray(report)) return { result: report };
  const { effect, ...result } = report;
  // Outside a document a result has no metadata, and a what-if tells of itself in its state.
  if (!effect || !options.whatIf || context.instance || !isObject(result.afterState)) return { result, effect };
  const afterState = new Map(result.afterState).set('_metadata', new Map([['whatIf', [effect.message]]]));
  return { result: { ...result, afterState }, effect };
}
