import type { Context } from '../../../base/context';
import type { Session } from '../../session/session-types';
import type { Shelf } from '../installed';
import type { CacheEntry } from '../lookups';
import { buildModel } from './build';
import { DotnetTypes } from './dotnet-types';
import type { Script } from './layout';
import { outlineScripts, type Outline } from './outline';
import { listScripts, planModule, type Plan } from './plan';

export interface ReadModule extends CacheEntry {
  readonly isCacheable: boolean;
}

/** Reads modules from their files, running none of their code. pwsh starts only if one of them may hold a resource. */
export async function readModules(
  context: Context,
  session: Session,
  shelf: Shelf,
  files: readonly string[],
): Promise<ReadModule[]> {
  let isWarming = false;
  const plans = files.map((file) => {
    const plan = planModule(shelf, file);
    if (listScripts(plan).length > 0) {
      context.tracer.debug(`Parsing the module ${file}`);
      if (!isWarming) session.warm(context);
      isWarming = true;
    }
    return plan;
  });
  const outlines = new Map<Script, Outline>();
  const dotnet = new DotnetTypes();
  const build = (plan: Plan): ReadModule => {
    const { lookups, isCacheable } = plan.record;
    return { model: buildModel(plan, outlines, dotnet), lookups, isCacheable };
  };
  const built = new Map<Plan, ReadModule>();
  const owners = new Map(plans.flatMap((plan) => listScripts(plan).map((script) => [script, plan] as const)));
  // A module is built while pwsh parses the next.
  await outlineScripts(context, session, [...owners.keys()], (script, outline) => {
    outlines.set(script, outline);
    const plan = owners.get(script);
    if (plan && listScripts(plan).every((each) => outlines.has(each))) built.set(plan, build(plan));
  });
  const modules = plans.map((plan) => built.get(plan) ?? build(plan));
  return (await dotnet.fetch(context, session)) ? plans.map(build) : modules;
}
