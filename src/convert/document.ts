// Writes the document of a compiled node.
import { toObject, type JsonObject } from '../base/json';
import { DOCUMENT_SCHEMA } from '../engine/document/model';
import { escapeLiteral } from '../expressions/syntax';
import { readIdPart, type CompiledNode } from './compiled';
import { writeReference } from './expressions';
import { describeDeadEnd, link, type Linked } from './link';
import type { Conversion, ConvertedInstance, ConvertOptions } from './model';
import { Passwords } from './passwords';

/** A dependency that leads nowhere stays, so that no engine runs the instance without it. */
function writeDependencies({ needs, missing, compiled }: Linked, passwords: Passwords): string[] {
  const lost = missing.map((id) => readIdPart(passwords.cleanName(id)));
  return [
    ...needs.map(({ type, name }) => writeReference(type, escapeLiteral(name))),
    ...lost.map(({ type = compiled.resource, name }) => writeReference(`${compiled.module}/${type}`, name)),
  ];
}

function writeInstance(linked: Linked, passwords: Passwords): ConvertedInstance {
  const { compiled, name, type, pin, notes } = linked;
  const written: JsonObject = toObject({ name: escapeLiteral(name), type, requireVersion: pin });
  const dependsOn = writeDependencies(linked, passwords);
  if (dependsOn.length > 0) written.set('dependsOn', dependsOn);
  const properties: JsonObject = new Map();
  for (const [property, value] of linked.properties) {
    properties.set(property, passwords.write(value, { instance: name, property, notes }));
  }
  written.set('properties', properties);
  if (pin?.includes('+')) notes.push(`Microsoft's engine refuses the fourth number in ${pin}. For it, remove that.`);
  const deadEnd = describeDeadEnd(linked);
  const obstacle = deadEnd ? { reason: `It ${deadEnd}.`, advice: 'Correct its dependsOn.' } : linked.obstacle;
  return { source: passwords.cleanName(compiled.id), range: compiled.range, written, notes, obstacle };
}

export function writeDocument(node: CompiledNode, options: ConvertOptions): Conversion {
  const passwords = new Passwords(node);
  const linked = link(node, { ...options, clean: passwords.cleanName });
  const instances = linked.map((each) => writeInstance(each, passwords));
  const document = toObject({ $schema: DOCUMENT_SCHEMA });
  if (node.configuration) document.set('metadata', toObject({ name: node.configuration }));
  if (passwords.declarations.size > 0) document.set('parameters', passwords.declarations);
  document.set(
    'resources',
    instances.map(({ written }) => written),
  );
  return { node: node.name, document, instances, notes: node.notes, secureParameters: passwords.secure };
}
