// What an instance of a composite resource stands for.
import type { Context } from '../../base/context';
import { failure } from '../../base/diagnostics';
import { toObject, type JsonLike, type JsonObject } from '../../base/json';
import { formatResourceId } from '../../expressions';
import type { ModuleIndex } from '../../powershell/modules';
import { typeOf } from '../../powershell/modules/entry';
import type { FoundResource } from '../../powershell/modules/model';
import type { Session } from '../../powershell/session/session';
import { link } from '../link';
import { compile } from './compile';
import { Keywords } from './keywords';
import { readNodes } from './nodes';

/** Runs the configuration, and gives its instances as items of `resources`, in which no text is an expression. */
export async function expandComposite(
  context: Context,
  { session, modules }: { readonly session: Session; readonly modules: ModuleIndex },
  found: FoundResource,
  properties: ReadonlyMap<string, JsonLike>,
): Promise<JsonObject[]> {
  const keywords = new Keywords(modules);
  const compiled = await compile(context, session, keywords, `The configuration of ${typeOf(found)}`, {
    runspace: found.module.path,
    keywords: keywords.describeBasic(),
    composite: keywords.add({ ...found, model: found.resource }),
    properties: { map: properties },
  });
  for (const note of compiled.notes) context.tracer.warn(`${typeOf(found)}: ${note}`);
  const nodes = readNodes(context, keywords, compiled);
  const fault =
    compiled.prompts.length > 0
      ? 'it asks for a credential. Make that a parameter.'
      : nodes.length > 1
        ? `it has instances for several nodes: ${nodes.map(({ name }) => name).join(', ')}.`
        : undefined;
  if (fault) throw failure(`${typeOf(found)} cannot be run`, fault, { range: found.resource.position });
  return nodes
    .flatMap((node) => link(node, {}))
    .map(({ name, type, pin, needs, properties: own }) => {
      const dependsOn = needs.length > 0 ? needs.map((each) => formatResourceId(each.type, each.name)) : undefined;
      return toObject({ name, type, requireVersion: pin, dependsOn, properties: own });
    });
}
