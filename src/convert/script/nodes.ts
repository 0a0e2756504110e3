// Checks the statements that a configuration ran, and sorts them into nodes.
import path from 'node:path';
import type { Context } from '../../base/context';
import { DscError, errorAt, isError, type Diagnostic, type SourceRange } from '../../base/diagnostics';
import { isObject, jsonEquals, memberOf, readMember, type Json, type JsonObject, type JsonPath } from '../../base/json';
import { parseJson } from '../../base/json/parser';
import { stringifyJson } from '../../base/json/writer';
import { readInstanceInput } from '../../powershell/adapter/instance-input';
import type { ResourceModel } from '../../powershell/modules/model';
import type { Call, Compiled, Statement } from '../../powershell/session/protocol-configuration';
import type { CompiledInstance, CompiledNode } from '../compiled';
import { describeDeadEnd, link } from '../link';
import { findWindowsResource, WINDOWS_MODULE } from '../windows/resources';
import type { Keywords } from './keywords';
import { ScriptWriter } from './script-text';
import { readSecure, ValueReader } from './values';

/** The node of the instances that stand in no Node block. */
const DEFAULT_NODE = 'localhost';

function listSecure(value: Json): JsonObject[] {
  const secure = isObject(value) ? readSecure(value) : undefined;
  if (secure) return [secure];
  return Array.isArray(value) || isObject(value) ? [...value.values()].flatMap(listSecure) : [];
}

/** Where the property at `steps` is written, as near as is known. */
function locate(statement: Statement, properties: Json | undefined, steps: JsonPath = []): SourceRange {
  let range: SourceRange = statement.place;
  let within = properties;
  for (const step of steps) {
    if (typeof step === 'number') {
      within = Array.isArray(within) ? within[step] : within;
      continue;
    }
    const table = isObject(within) && within.has('embedded') ? within.get('properties') : within;
    const entry = isObject(table) ? readMember(table, step.toLowerCase()) : undefined;
    const [line, column] = [memberOf(entry, 'line'), memberOf(entry, 'column')];
    if (typeof line === 'number' && typeof column === 'number') range = { file: range.file, line, column };
    within = memberOf(entry, 'value');
  }
  return range;
}

/** Windows' own composite resources stand for an instance for each item of their key. */
function expandSet(instance: CompiledInstance): CompiledInstance[] {
  const model = instance.module === WINDOWS_MODULE ? findWindowsResource(instance.resource) : undefined;
  const key = model?.properties.find((each) => each.key)?.name;
  const items = key === undefined ? undefined : instance.properties.get(key);
  if (!model?.set || key === undefined || !Array.isArray(items)) return [instance];
  const { of: resource, fixed = {} } = model.set;
  return items.map((item) => ({
    ...instance,
    id: `[${resource}]${typeof item === 'string' ? item : ''}::${instance.id}`,
    resource,
    properties: new Map([...new Map(instance.properties).set(key, item), ...Object.entries(fixed)]),
  }));
}

const describePlace = ({ file, line }: SourceRange, from: SourceRange): string =>
  file === from.file ? `line ${line}` : `${file}:${line}`;

class NodeBuilder {
  readonly instances: CompiledInstance[] = [];
  readonly composites: string[] = [];
  readonly #byId = new Map<string, SourceRange>();
  readonly #byKeys = new Map<string, CompiledInstance>();

  constructor(
    private readonly context: Context,
    private readonly keywords: Keywords,
    private readonly faults: Diagnostic[],
  ) {}

  add(statement: Statement, given: Json): void {
    const { id, place: range } = statement;
    const earlier = this.#byId.get(id.toLowerCase());
    this.#byId.set(id.toLowerCase(), earlier ?? range);
    if (earlier) {
      const where =
        earlier.line === range.line && earlier.file === range.file
          ? 'an earlier round of this line'
          : describePlace(earlier, range);
      this.faults.push(
        errorAt('Repeated name', `${id} is declared by ${where} too. Give each a name of its own.`, { range }),
      );
    } else if (statement.keyword === '') this.composites.push(id);
    else this.#addInstance(statement, given);
  }

  #addInstance(statement: Statement, given: Json): void {
    const { id, dependsOn, place: range } = statement;
    const { secrets } = this.context;
    const { module, resource } = this.keywords.get(statement.keyword);
    const type = `${module?.name ?? WINDOWS_MODULE}/${resource.name}`;
    const scripts = new ScriptWriter((text) => secrets.redactText(text) !== text);
    const reader = new ValueReader(this.keywords, scripts);
    const properties = reader.readProperties(resource, resource, given);
    const { diagnostics } = readInstanceInput(resource, properties, { type, secrets, mustBeComplete: true });
    for (const { summary, detail, path: steps } of diagnostics.filter(isError)) {
      this.faults.push(errorAt(`${id}: ${summary}`, detail, { range: locate(statement, given, steps) }));
    }
    if (scripts.variables.size > 0 && !module && resource.name === 'Script')
      properties.set('Variables', scripts.variables);
    else if (scripts.variables.size > 0) {
      const detail = `${type} could only get it as the text of a script. Use ${WINDOWS_MODULE}'s Script, which gets it as data.`;
      this.faults.push(errorAt(`${id}: A $using: variable holds a password`, detail, { range }));
    }
    const { notes } = reader;
    const named = { id, module: module?.name ?? WINDOWS_MODULE, resource: resource.name, version: module?.version };
    const instance = { ...named, properties, dependsOn, range, notes };
    if (!module && findWindowsResource(resource.name)?.set) this.composites.push(id);
    for (const each of expandSet(instance)) {
      this.#checkKeys(each, (module ? undefined : findWindowsResource(each.resource)) ?? resource, notes);
      this.instances.push(each);
    }
  }

  /** Two instances may manage one thing only if they want the same of it. */
  #checkKeys(instance: CompiledInstance, model: ResourceModel, notes: string[]): void {
    const { id, module, resource, properties, range } = instance;
    const keys = model.properties.filter(({ key }) => key).map(({ name }) => name);
    // These wait for other nodes, and manage nothing.
    if (keys.length === 0 || keys.some((name) => !properties.has(name)) || /^WaitFor(All|Any|Some)$/.test(resource))
      return;
    const identity = stringifyJson([
      module,
      resource,
      ...keys.map((name) => properties.get(name) ?? null),
    ]).toLowerCase();
    const twin = this.#byKeys.get(identity);
    if (!twin) {
      this.#byKeys.set(identity, instance);
      return;
    }
    const lower = (value: Json = null): Json => (typeof value === 'string' ? value.toLowerCase() : value);
    const names = [...new Set([...properties.keys(), ...twin.properties.keys()])];
    const differing = names.filter(
      (name) => !jsonEquals(lower(properties.get(name)), lower(twin.properties.get(name))),
    );
    const other = `${twin.id} in ${describePlace(twin.range, range)}`;
    if (differing.length === 0)
      notes.push(`Repeated key in ${path.basename(range.file)}:${range.line}: it wants the same as ${other}.`);
    else {
      const detail = `${id} has the same ${keys.join(' and ')} as ${other}, but another ${differing.join(' and ')}.`;
      this.faults.push(errorAt('Repeated key', detail, { range }));
    }
  }
}

function readCall(context: Context, keywords: Keywords, call: Call, faults: Diagnostic[]): CompiledNode[] {
  const values = call.statements.map(({ properties }) => parseJson(properties));
  // A password is known before any text that may hold it is read.
  context.secrets.collect(values.flatMap(listSecure));
  const nodes = new Map<string, { name: string; builder: NodeBuilder }>();
  const enter = (name: string): NodeBuilder => {
    const node = nodes.get(name.toLowerCase()) ?? { name, builder: new NodeBuilder(context, keywords, faults) };
    nodes.set(name.toLowerCase(), node);
    return node.builder;
  };
  call.nodes.forEach(enter);
  call.statements.forEach((statement, index) => {
    // A nested configuration may bring Node blocks of its own.
    if (statement.node !== null || statement.keyword !== '' || call.nodes.length === 0)
      enter(statement.node ?? DEFAULT_NODE).add(statement, values[index] ?? null);
  });
  return [...nodes.values()].map(({ name, builder: { instances, composites } }) => {
    const node = { name, configuration: call.name, instances, composites, notes: [] };
    for (const linked of link(node, {})) {
      const deadEnd = linked.missing.length > 0 || linked.cycle?.[0] === linked ? describeDeadEnd(linked) : undefined;
      const { id, range } = linked.compiled;
      if (deadEnd) faults.push(errorAt('Invalid DependsOn', `${id} ${deadEnd}.`, { range }));
    }
    return node;
  });
}

/** It fails with all the faults of all the nodes, each told once. */
export function readNodes(context: Context, keywords: Keywords, { calls, prompts, secrets }: Compiled): CompiledNode[] {
  const passwords = listSecure(parseJson(secrets));
  context.secrets.collect(passwords);
  const faults: Diagnostic[] = [];
  const nodes = calls.flatMap((call) => readCall(context, keywords, call, faults));
  if (faults.length > 0) throw new DscError([...new Map(faults.map((each) => [JSON.stringify(each), each])).values()]);
  return nodes.map((node) => ({ ...node, prompts, passwords }));
}
