import type { Context } from '../base/context';
import { toObject, type JsonObject } from '../base/json';
import { DSC_VERSION } from '../base/system/paths';
import { securityContextOf } from '../base/system/privilege';
import { admitDocument } from '../policy/rules';
import type { Catalog } from '../resources/catalog';
import type { Input, Resource } from '../resources/resource';
import { redactResult } from '../resources/results/redact';
import { DOCUMENT_SCHEMA, ENGINE_METADATA } from './document/model';
import { enterRoot, openRoot, planRoot } from './plan/root';
import { InstanceWriter } from './present/export';
import { Presenter, presentOutcome } from './present/presenter';
import { evaluateOutputs, runLevel, startStopwatch } from './run/execute';
import { addChanges, checkAssertions } from './run/failures';
import { recheckChanges } from './run/recheck';
import type { Outcome } from './state/outcome';
import type { Oversight } from './state/oversight';
import type { Purpose } from './state/run';
import { compareSteps, listRestarts, nameOf, Preflight, type Level, type Step, Run } from './state/steps';
import type {
  DocumentRequest,
  Drift,
  ExecutionInformation,
  ExportDocumentResult,
  ExportedDocument,
  GetDocumentResult,
  RunOptions,
  SetDocumentResult,
  TestDocumentOptions,
  TestDocumentResult,
} from './types';

/** RFC 3339, with the given offset from UTC in minutes. */
export function formatTime(time: Date, offset = -time.getTimezoneOffset()): string {
  const pad = (value: number): string => String(Math.trunc(value)).padStart(2, '0');
  const zone = `${offset < 0 ? '-' : '+'}${pad(Math.abs(offset) / 60)}:${pad(Math.abs(offset) % 60)}`;
  return new Date(time.getTime() + offset * 60_000).toISOString().replace('Z', zone);
}

const EXPORT_HEAD = { $schema: DOCUMENT_SCHEMA, contentVersion: '1.0.0' };

export interface Finished {
  readonly level: Level;
  readonly outcomes: readonly Outcome[];
  readonly presenter: Presenter;
  /** The keys of a result that come before its instances, and those that come after. */
  readonly head: Pick<GetDocumentResult, 'executionInformation' | 'metadata'>;
  readonly tail: Pick<GetDocumentResult, 'messages' | 'hadErrors' | 'outputs'>;
}

function describeExecution(run: Run, start: Date, duration: string, drifted: readonly Drift[]): Finished['head'] {
  const { context, purpose, part, finished } = run;
  const [restarts, [stoppedBy]] = [listRestarts(run), run.stoppedBy.toSorted(compareSteps)];
  const hide = (text: string): string => context.secrets.redactText(text);
  const executionInformation: ExecutionInformation = {
    duration,
    endDatetime: formatTime(new Date()),
    executionType: purpose.whatIf ? 'whatIf' : 'actual',
    operation: purpose.operation,
    restartRequired: restarts.length > 0 ? restarts.map((restart) => context.secrets.redact(restart)) : undefined,
    securityContext: securityContextOf(context),
    startDatetime: formatTime(start),
    version: DSC_VERSION,
    partial: part && {
      only: part.selection.only.map(hide),
      skip: part.selection.skip.map(hide),
      leftOut: finished.filter(({ status }) => status === 'omitted').length,
    },
    stoppedForRestart: stoppedBy && {
      name: hide(nameOf(stoppedBy)),
      type: stoppedBy.instance.type,
      notReached: run.unreached,
    },
    drifted: drifted.length > 0 ? drifted : undefined,
  };
  return { executionInformation, metadata: { [ENGINE_METADATA]: executionInformation } };
}

function describeEnd({ context: { secrets }, finished, failedOutputs }: Run, outputs: JsonObject): Finished['tail'] {
  const messages = [...finished.flatMap(({ message }) => message ?? []), ...failedOutputs];
  return {
    messages: messages.map((each) => ({
      ...each,
      name: secrets.redactText(each.name),
      message: secrets.redactText(each.message),
    })),
    hadErrors: messages.length > 0,
    outputs: outputs.size > 0 ? new Map([...outputs].map(([name, value]) => [name, secrets.redact(value)])) : undefined,
  };
}

/** Checks a whole document and then runs it. Nothing is redacted before the end, when all its secrets are known. */
export async function runDocument(
  caller: Context,
  catalog: Catalog,
  request: DocumentRequest,
  purpose: Purpose,
  oversight?: Oversight<Step>,
): Promise<Finished> {
  const [start, readClock] = [new Date(), startStopwatch()];
  const context = enterRoot(await admitDocument(caller, purpose, request.file), request.file?.path);
  const run = new Run(context, catalog, { ...purpose, systemRoot: request.systemRoot }, presentOutcome, oversight);
  const root = await openRoot(run, request);
  const level = await planRoot(root, new Preflight());
  run.settle(root.hasBadInput ? 'input' : 'operation');
  try {
    const outcomes = await runLevel(level);
    const tail = describeEnd(run, await evaluateOutputs(level));
    const drifted = purpose.failOnDrift && !purpose.whatIf ? await recheckChanges(run) : [];
    const head = describeExecution(run, start, readClock(), drifted);
    return { level, outcomes, presenter: new Presenter(context.secrets), head, tail };
  } catch (error) {
    throw addChanges(run, error);
  }
}

export async function getDocument(
  context: Context,
  catalog: Catalog,
  request: DocumentRequest,
  options: RunOptions = {},
): Promise<GetDocumentResult> {
  const purpose = { ...options, operation: 'get' } as const;
  const { outcomes, presenter, head, tail } = await runDocument(context, catalog, request, purpose);
  return { ...head, results: outcomes.map((outcome) => presenter.wrap(outcome, presenter.get)), ...tail };
}

export async function testDocument(
  context: Context,
  catalog: Catalog,
  request: DocumentRequest,
  { asAssert, ...options }: TestDocumentOptions = {},
): Promise<TestDocumentResult> {
  const purpose = { ...options, operation: 'test' } as const;
  const { level, outcomes, presenter, head, tail } = await runDocument(context, catalog, request, purpose);
  if (asAssert) checkAssertions(level, level.run.faults);
  level.run.settle('drift');
  return { ...head, results: outcomes.map((outcome) => presenter.wrap(outcome, presenter.test)), ...tail };
}

export const presentSet = ({ outcomes, presenter, head, tail }: Finished): SetDocumentResult => ({
  ...head,
  results: outcomes.map((outcome) => presenter.wrap(outcome, presenter.set)),
  ...tail,
});

export async function exportDocument(
  context: Context,
  catalog: Catalog,
  request: DocumentRequest,
  options: RunOptions = {},
): Promise<ExportDocumentResult> {
  const purpose = { ...options, operation: 'export' } as const;
  const { level, outcomes, presenter, head, tail } = await runDocument(context, catalog, request, purpose);
  const { executionInformation } = head;
  const writer = new InstanceWriter(context);
  writer.addOutcomes(outcomes);
  const metadata: JsonObject = new Map([[ENGINE_METADATA, toObject(executionInformation)]]);
  for (const [key, value] of level.document?.metadata ?? []) {
    if (key !== ENGINE_METADATA) metadata.set(key, presenter.hide(value));
  }
  return { ...head, result: { ...EXPORT_HEAD, executionInformation, metadata, resources: writer.instances }, ...tail };
}

/** The instances of one resource that match the input, as a document. */
export async function exportResource(context: Context, resource: Resource, input: Input): Promise<ExportedDocument> {
  const readClock = startStopwatch();
  const states = redactResult(context, resource, input, await resource.export(context, input));
  const writer = new InstanceWriter(context);
  writer.addStates({ entry: resource.entry, duration: readClock() }, states);
  return { ...EXPORT_HEAD, resources: writer.instances };
}
