import type { Context } from '../../base/context';
import { failure, messageOf } from '../../base/diagnostics';
import { describeKind, isObject, type Json, type JsonObject } from '../../base/json';
import { parseJson } from '../../base/json/parser';
import { checkManifest, checkType } from '../../policy/rules';
import { addressOf, typeOf } from '../../powershell/modules/entry';
import type { FoundResource } from '../../powershell/modules/model';
import { startTimeLimit } from '../../powershell/session/pwsh-process';
import type { Session } from '../../powershell/session/session';

/** What the class's static `InstanceJsonSchema()` returns, if it has one. This imports the module. */
export async function runSchemaMethod(
  context: Context,
  session: Session,
  found: FoundResource,
): Promise<JsonObject | undefined> {
  const { module, resource } = found;
  const method = resource.methods.find(
    (each) => each.static && !each.stub && each.parameters.length === 0 && /^InstanceJsonSchema$/i.test(each.name),
  );
  if (!method) return undefined;
  checkType(context, typeOf(found));
  await checkManifest(context, typeOf(found), module.path);
  const refuse = (detail: string): Error =>
    failure(`InstanceJsonSchema() of ${typeOf(found)} gave no schema`, detail, { range: method.position });
  let schema: Json;
  try {
    const options = { loads: module.files, timeLimit: startTimeLimit(context.settings.timeoutSeconds) };
    schema = parseJson(await session.call(context, { kind: 'callSchemaMethod', ...addressOf(found) }, options));
  } catch (error) {
    throw refuse(messageOf(error));
  }
  if (!isObject(schema))
    throw refuse(`it must return a JSON object, as text or as a hashtable, not ${describeKind(schema)}.`);
  return schema;
}
