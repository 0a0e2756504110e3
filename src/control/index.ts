// An operator's hold on a set: its lock, its saved plan and its journal. The engine knows them only as an `Oversight`.
import type { Context } from '../base/context';
import { failure } from '../base/diagnostics';
import { isObject, memberOf } from '../base/json';
import { stringifyJson } from '../base/json/writer';
import { realPathOf, statFile } from '../base/system/files';
import { checkWritable, resolveGiven } from '../base/system/output-file';
import { sha256 } from '../base/system/sha256';
import {
  presentSet,
  runDocument,
  type DocumentRequest,
  type Finished,
  type SetDocumentOptions,
  type SetDocumentResult,
} from '../engine';
import { admitDocument } from '../policy/rules';
import type { Catalog } from '../resources/catalog';
import type { Journal } from './journal';
import type { OfDocument } from './journal/entries';
import { withLock } from './lock';

export interface ApplyOptions extends SetDocumentOptions {
  /** False does not wait for another set of the document. */
  readonly lock?: boolean;
  readonly lockTimeoutSeconds?: number;
  /** What the lock and the journal know the document by, in place of its path. */
  readonly documentId?: string;
  readonly journal?: string;
  readonly plan?: string;
  readonly savePlan?: string;
}

interface Identity extends OfDocument {
  /** For the lock. */
  readonly key: string;
}

function identify(context: Context, { file, document }: DocumentRequest, { documentId }: ApplyOptions): Identity {
  if (documentId !== undefined) return { document: documentId, key: `id ${documentId}` };
  const path = context.documentPath ?? file?.path;
  // A pipe has a path too, which is the same for any document.
  if (path !== undefined && statFile(path)?.isFile()) {
    const realPath = realPathOf(path);
    return { document: path, realPath, key: realPath };
  }
  // The hash of the names is stored, so it must not rest on a value. It also outlasts the edit that mends a failure.
  const instances = memberOf(document.value, 'resources');
  const names = (Array.isArray(instances) ? instances : [])
    .filter(isObject)
    .map((each) => [each.get('type') ?? null, each.get('name') ?? null]);
  return {
    document: `input ${sha256(Buffer.from(stringifyJson(names))).slice(0, 8)}`,
    key: stringifyJson(document.value),
  };
}

function checkOptions(context: Context, { whatIf, documentId, journal, plan, savePlan }: ApplyOptions): void {
  const refuse = (detail: string): never => {
    throw failure('Invalid options', detail, { kind: 'arguments' });
  };
  if (documentId?.trim() === '') refuse('the id of the document is empty.');
  if (savePlan === undefined) return;
  if (!whatIf) refuse('only a what-if can save a plan. Add --what-if.');
  checkWritable(context, resolveGiven(context, savePlan), [context.documentPath, journal, plan]);
}

function warnOfRestart({ level, head }: Finished): void {
  const stop = head.executionInformation.stoppedForRestart;
  if (!stop) return;
  const rest = stop.notReached > 0 ? 'Restart it, and run the document again to go on.' : 'No instance is left to run.';
  level.run.context.tracer.warn(
    `The run has stopped, since '${stop.name}' (${stop.type}) needs the system restarted. ${rest}`,
  );
}

async function runHeld(
  context: Context,
  catalog: Catalog,
  request: DocumentRequest,
  options: ApplyOptions,
  journal?: Journal,
): Promise<Finished> {
  const { whatIf, continueOnError, failOnDrift, stopOnRestart, only, skip, parallel } = options;
  const purpose = {
    operation: 'set',
    whatIf,
    continueOnError,
    failOnDrift,
    stopOnRestart,
    only,
    skip,
    parallel,
  } as const;
  const carrying = journal?.carrying;
  const oversight = { ...carrying, ...(whatIf ? {} : journal?.begin()) };
  if (options.plan === undefined) return runDocument(context, catalog, request, purpose, oversight);
  const { checkPlan, readPlan, selectAsPlanned } = await import('./plan');
  const file = resolveGiven(context, options.plan);
  const saved = await readPlan(file);
  const selection = selectAsPlanned(file, saved, options);
  const bounds = await checkPlan(context, catalog, request, { file, saved, selection, carrying, parallel });
  return runDocument(
    context,
    catalog,
    request,
    { ...purpose, ...selection },
    { ...oversight, ...(whatIf ? {} : bounds) },
  );
}

async function runWithJournal(
  context: Context,
  catalog: Catalog,
  request: DocumentRequest,
  options: ApplyOptions,
  document: OfDocument,
): Promise<SetDocumentResult> {
  const { savePlan } = options;
  const file = options.journal === undefined ? undefined : resolveGiven(context, options.journal);
  const journal = file === undefined ? undefined : new (await import('./journal')).Journal(context, file, document);
  let finished: Finished | undefined;
  try {
    finished = await runHeld(context, catalog, request, options, journal);
  } finally {
    journal?.end(finished);
  }
  if (savePlan !== undefined)
    await (await import('./plan')).savePlan(resolveGiven(context, savePlan), finished, request);
  warnOfRestart(finished);
  const result = presentSet(finished);
  if (journal?.fault === undefined) return result;
  const message = { name: 'journal', type: 'journal', message: journal.fault, level: 'error' } as const;
  return { ...result, messages: [...result.messages, message], hadErrors: true };
}

/** Sets a document, or previews that. */
export async function applyDocument(
  caller: Context,
  catalog: Catalog,
  request: DocumentRequest,
  options: ApplyOptions = {},
): Promise<SetDocumentResult> {
  checkOptions(caller, options);
  // Whoever may not set the document may not hold up those who may.
  const context = await admitDocument(caller, { operation: 'set', whatIf: options.whatIf }, request.file);
  const { key, ...document } = identify(context, request, options);
  if (options.whatIf || options.lock === false) return runWithJournal(context, catalog, request, options, document);
  return withLock(
    context,
    { key, name: document.document, timeoutSeconds: options.lockTimeoutSeconds },
    (locked, hasWaited) => {
      // The other set may have installed something.
      if (hasWaited) catalog.refresh();
      return runWithJournal(locked, catalog, request, options, document);
    },
  );
}
