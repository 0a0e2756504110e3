import type { Context } from '../../base/context';
import { failure, messageOf } from '../../base/diagnostics';
import { describeKind, isObject, type Json, type JsonObject } from '../../base/json';
import { parseJson } from '../../base/json/parser';
import { checkManifest, checkType } from '../../policy/rules';
import { typeOf } from '../../powershell/modules/entry';
import type { FoundResource } from '../../powershell/modules/model';
import type { Session } from '../../powershell/session/session-types';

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
    const { timeoutSeconds: seconds } = context.settings;
    const timeLimit = seconds === undefined ? undefined : { seconds, spentMs: 0 };
    const payload = { module: module.path, file: resource.position.file, name: resource.name };
    schema = parseJson(
      await session.call(context, { script: 'schema-method', payload, loads: module.files, timeLimit }),
    );
  } catch (error) {
    throw refuse(messageOf(error));
  }
  if (!isObject(schema))
    throw refuse(`it must return a JSON object, as text or as a hashtable, not ${describeKind(schema)}.`);
  return schema;
}
