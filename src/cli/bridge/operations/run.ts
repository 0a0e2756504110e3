import type { Context } from '../../../base/context';
import { pathsOf } from '../../../base/context/machine';
import type { Operation } from '../../../base/context/settings';
import { diagnosticsOf, failure, formatDiagnostic, isError, type Diagnostic } from '../../../base/diagnostics';
import { isObject, type Json, type JsonLike } from '../../../base/json';
import { parseData } from '../../../base/json/data';
import { stringifyJson } from '../../../base/json/writer';
import type { Io } from '../../../base/process/io';
import { openAdapter, shipScript, type ScriptKind } from '../../../builtin';
import type { Runtime } from '../../../library/runtime';
import { admitResource, guardAdapter } from '../../../policy/guards';
import { NESTED_ADAPTER, SINGLE_ADAPTER, type AdapterOptions } from '../../../powershell/adapter';
import { adviseOnGetting } from '../../../resources/discovery/advice';
import { applySet } from '../../../resources/operations/apply';
import { loadShipped } from '../../../resources/operations/in-process';
import type { Input, Resource, ResourceEntry } from '../../../resources/resource';
import { stateOf, type GroupResult, type SetResult, type TestResult } from '../../../resources/results';
import { readStdinText } from '../../shell/input';
import { keepPortable } from '../../../powershell/modules/entry';
import { prepareRedaction, redactResult } from '../../../resources/results/redact';

export type AdapterOperation = Operation | 'validate';

export interface OperationFlags {
  readonly resource?: string;
  readonly path?: string;
  readonly input?: string;
  readonly whatIf?: boolean;
  readonly timeout?: number;
}

function print(io: Io, lines: readonly JsonLike[]): undefined {
  if (lines.length > 0) io.stdout.write(`${lines.map((line) => stringifyJson(line)).join('\n')}\n`);
  return undefined;
}

async function readEngineInput(io: Io, { input }: OperationFlags): Promise<Input> {
  // Someone at a terminal who gives no input means none, and is not about to type it.
  const text = input ?? (io.stdinIsTerminal ? '' : await readStdinText(io));
  if (text.trim() === '') return undefined;
  return (await parseData(text, input === undefined ? 'stdin' : '--input', { sensitive: true })).value ?? undefined;
}

async function findResource(
  context: Context,
  runtime: Runtime,
  type: string,
  path?: string,
  input?: Input,
): Promise<Resource> {
  const adapter = openAdapter({ ...runtime, type: SINGLE_ADAPTER });
  const query = { type, properties: isObject(input) ? input : undefined };
  const file = path?.replace(/^"(.*)"$/, '$1');
  if (file && !adapter.redirects?.(query)) {
    return admitResource(context, await adapter.findAt(context, type, pathsOf(context).resolve(context.cwd, file)));
  }
  const found = await guardAdapter(adapter).find(context, query);
  if (found) return found;
  const cause = (await adapter.explainMiss?.(context, query)) ?? adviseOnGetting(context, query).trim();
  const detail = `no module on the module path has it. ${cause}`;
  throw failure(`Resource not found: ${type}`, detail.trim(), { kind: 'not-found' });
}

/** `others` are the states that are not shown, but which `state` may quote. */
const hide = ({ secrets }: Context, input: Input, state: Json, ...others: Json[]): Json =>
  prepareRedaction(secrets, input, [state, ...others])(state);

/** The lines of a `stateAndDiff` answer. A group's results, which no resource here gives, are a state like any other. */
function answerTest(context: Context, input: Input, result: TestResult | GroupResult): JsonLike[] {
  if (Array.isArray(result)) return [hide(context, input, result), []];
  const state = new Map(isObject(result.actualState) ? result.actualState : []);
  return [hide(context, input, state.set('_inDesiredState', result.inDesiredState)), result.differingProperties];
}

function answerSet(context: Context, input: Input, result: SetResult | GroupResult): JsonLike[] {
  if (Array.isArray(result)) return [hide(context, input, result), []];
  return [hide(context, input, result.afterState, result.beforeState), result.changedProperties ?? []];
}

async function answerValidate({ secrets }: Context, check: () => Promise<Diagnostic[]>): Promise<JsonLike[]> {
  const faults = (await check().catch(diagnosticsOf)).filter(isError);
  const reason = secrets.redactText(faults.map(formatDiagnostic).join('\n'));
  return [faults.length > 0 ? { valid: false, reason } : { valid: true }];
}

async function runSingle(
  context: Context,
  resource: Resource,
  operation: Operation,
  input: Input,
  whatIf: boolean,
): Promise<JsonLike[]> {
  switch (operation) {
    case 'get':
      return [hide(context, input, stateOf(await resource.get(context, input)))];
    case 'test':
      return answerTest(context, input, await resource.test(context, input));
    case 'set':
      // The manifests leave the pretest to the engine, which knows whether this is a document.
      return answerSet(context, input, (await applySet(context, resource, input, { whatIf, pretest: false })).result);
    case 'delete':
      await resource.delete(context, input, { whatIf });
      return [];
    case 'export':
      return redactResult(context, resource, input, await resource.export(context, input));
  }
}

async function runNested(
  context: Context,
  runtime: Runtime,
  operation: AdapterOperation,
  input: Input,
  whatIf: boolean,
): Promise<JsonLike[]> {
  const { NestedRun } = await import('../../../builtin/powershell/nested');
  const adapter = guardAdapter(openAdapter({ ...runtime, type: NESTED_ADAPTER }));
  const begin = (): InstanceType<typeof NestedRun> =>
    new NestedRun(context, adapter, isObject(input) ? input : new Map<string, Json>());
  if (operation === 'validate') return answerValidate(context, async () => begin().check('get'));
  if (operation === 'test') return answerTest(context, input, await begin().test());
  if (operation === 'set') return answerSet(context, input, await begin().set(whatIf));
  return [hide(context, input, operation === 'get' ? (await begin().get()).actualState : await begin().export())];
}

export async function runOperation(
  context: Context,
  runtime: Runtime,
  io: Io,
  operation: AdapterOperation,
  flags: OperationFlags,
): Promise<undefined> {
  const input = await readEngineInput(io, flags);
  const { resource: type, path, whatIf = false } = flags;
  if (!type) {
    print(io, await runNested(context, runtime, operation, input, whatIf));
    return;
  }
  const find = (): Promise<Resource> => findResource(context, runtime, type, path, input);
  if (operation !== 'validate') {
    print(io, await runSingle(context, await find(), operation, input, whatIf));
    return;
  }
  print(io, await answerValidate(context, async () => (await find()).check(context, input, { operation: 'get' })));
}

export async function runList(
  context: Context,
  runtime: Runtime,
  io: Io,
  type: AdapterOptions['type'],
): Promise<undefined> {
  const entries = await guardAdapter(openAdapter({ ...runtime, type })).list(context);
  // DSC 3.2 refuses a line with a field that it does not know, even an empty one.
  const toPortable = (entry: ResourceEntry): JsonLike => ({
    ...entry,
    capabilities: keepPortable(entry.capabilities),
    adaptedContent: undefined,
  });
  print(io, entries.map(toPortable));
}

export async function runSchema(
  context: Context,
  runtime: Runtime,
  io: Io,
  flags: OperationFlags & { resource: string },
): Promise<undefined> {
  print(io, [await (await findResource(context, runtime, flags.resource, flags.path)).schema(context)]);
}

export async function runScript(
  context: Context,
  { session }: Runtime,
  io: Io,
  { kind, operation }: { kind: ScriptKind; operation: Operation },
  flags: OperationFlags,
): Promise<undefined> {
  const resource = await admitResource(context, await loadShipped(shipScript(kind, session)));
  print(io, await runSingle(context, resource, operation, await readEngineInput(io, flags), flags.whatIf ?? false));
}
