import type { Context } from '../../../base/context';
import { messageOf } from '../../../base/diagnostics';
import type { Runtime } from '../../../builtin/runtime';
import type { CallQueue } from '../../../library/calls';
import { watchModules, type Watcher } from '../../../powershell/modules/watcher';

/** Reads a module again as soon as it changes, so that the next call finds the cache current. Calls never rely on it. */
export async function keepCacheCurrent(
  context: Context,
  { modules }: Runtime,
  queue: CallQueue,
): Promise<Watcher | undefined> {
  const note = (error: unknown): void =>
    context.tracer.debug(`The module cache is not kept current: ${messageOf(error)}`);
  try {
    return await watchModules(context, await modules.modulePath(context), async (touched) => {
      if (touched.length > 0) await queue.run(undefined, (own) => modules.list(own)).catch(note);
    });
  } catch (error) {
    note(error);
    return undefined;
  }
}
