import type { Context } from '../base/context';
import { pathsOf } from '../base/context/machine';
import { isParallel, PARALLEL_RANGE } from '../base/context/settings';
import { failure } from '../base/diagnostics';
import { isObject, type JsonLike } from '../base/json';
import { parseData, readBytes, type Data } from '../base/json/data';
import { stringifyJson } from '../base/json/writer';
import { applyDocument, type ApplyOptions } from '../control';
import {
  exportDocument,
  getDocument,
  testDocument,
  validateDocument,
  type DocumentOperation,
  type DocumentRequest,
} from '../engine';
import { readDocumentBytes } from '../packages/names';
import type { Intent } from '../policy/rules';
import type { Catalog } from '../resources/catalog';
import { parseFile } from '../resources/extensions/parse-file';
import type { Caller } from './calls';
import { openDocumentFile, type OpenDocument } from './document-file';
import type { DocumentOptions, Documents, DocumentSource, Properties, SetOptions } from './types';
import { readValue } from './values';

/** A map of names to values as a parameter file, whose faults still point into the map. */
export function asParameterFile({ value, source }: Data): Data {
  return {
    value: new Map([['parameters', value]]),
    source: { file: source.file, locate: (path, options) => source.locate(path.slice(1), options) },
  };
}

type Operate = (
  context: Context,
  catalog: Catalog,
  request: DocumentRequest,
  options: ApplyOptions,
) => Promise<JsonLike>;

export const DOCUMENT_OPERATIONS: Readonly<Record<DocumentOperation, Operate>> = {
  get: getDocument,
  test: testDocument,
  set: applyDocument,
  export: exportDocument,
};

type Opener = (context: Context, catalog: Catalog, intent?: Intent) => Promise<OpenDocument>;

/** Each value goes under `value`, so that an object which has that key itself is not unwrapped. */
function writeParameters(parameters: Properties): string {
  const given = readValue(parameters, ['parameters']);
  return stringifyJson(isObject(given) ? new Map([...given].map(([name, value]) => [name, { value }])) : given, 2);
}

/** A string in place of a list would be read letter by letter. */
function readTexts(given: unknown, name: string): string[] | undefined {
  if (given === undefined) return undefined;
  if (Array.isArray(given) && given.every((each) => typeof each === 'string')) return [...given];
  throw failure('Invalid option', `${name} must be an array of strings.`, { kind: 'arguments' });
}

function readSettings(operation: DocumentOperation, options: SetOptions): ApplyOptions {
  const { continueOnError, failOnDrift, stopOnRestart, lock, lockTimeoutSeconds, documentId, journal, plan, savePlan } =
    options;
  const { parallel } = options;
  if (parallel !== undefined && !isParallel(parallel))
    throw failure('Invalid option', `parallel must be ${PARALLEL_RANGE}.`, { kind: 'arguments' });
  const common = {
    continueOnError,
    parallel,
    only: readTexts(options.only, 'only'),
    skip: readTexts(options.skip, 'skip'),
  };
  if (operation !== 'set') return common;
  return {
    ...common,
    whatIf: Boolean(options.whatIf),
    failOnDrift,
    stopOnRestart,
    lock,
    lockTimeoutSeconds,
    documentId,
    journal,
    plan,
    savePlan,
  };
}

/** Copies what the caller gave at once, and reads it when the call has its turn. */
function prepare(source: DocumentSource, { parameters, parameterFiles }: DocumentOptions): Opener {
  if (typeof source !== 'object' || !['file', 'text', 'document'].some((key) => key in source)) {
    throw failure('No document is given', 'pass { file }, { text } or { document }.', { kind: 'arguments' });
  }
  const given =
    'document' in source ? { text: stringifyJson(readValue(source.document, ['document']), 2) } : { ...source };
  const values = parameters && writeParameters(parameters);
  const files = readTexts(parameterFiles, 'parameterFiles') ?? [];
  return async (context, catalog, intent) => {
    const readParameters = async (): Promise<Data[]> => {
      const all: Data[] = [];
      for (const path of files.map((file) => pathsOf(context).resolve(context.cwd, file))) {
        all.push(await parseFile(context, catalog, { path, bytes: readBytes(path) }, { sensitive: true }));
      }
      if (values !== undefined) all.push(asParameterFile(await parseData(values, 'parameters', { sensitive: true })));
      return all;
    };
    if (!('file' in given)) {
      return {
        context,
        request: { document: await parseData(given.text, 'document'), parameters: await readParameters() },
      };
    }
    const path = pathsOf(context).resolve(context.cwd, given.file);
    return openDocumentFile(context, catalog, { path, bytes: readDocumentBytes(path) }, { intent, readParameters });
  };
}

export function createDocuments(call: Caller): Documents {
  const bind =
    (operation: DocumentOperation) =>
    async <Result>(source: DocumentSource, options: SetOptions = {}): Promise<Result> => {
      const open = prepare(source, options);
      const settings = readSettings(operation, options);
      return call(options.signal, async (caller, { catalog }) => {
        const { context, request } = await open(caller, catalog, { operation, whatIf: settings.whatIf });
        return DOCUMENT_OPERATIONS[operation](context, catalog, request, settings);
      });
    };
  return {
    get: bind('get'),
    test: bind('test'),
    set: bind('set'),
    export: bind('export'),
    async validate(source, { signal, strict, ...options } = {}) {
      const open = prepare(source, options);
      return call(signal, async (caller, { catalog }) => {
        const { context, request } = await open(caller, catalog);
        return validateDocument(context, catalog, request, { strict });
      });
    },
    show: (file, { signal } = {}) =>
      call(signal, async (context) => (await import('../control/plan/file')).readSavedResult(context, file)),
    history: (journal, { signal } = {}) =>
      call(signal, async (context) => (await import('../control/journal/history')).readHistory(context, journal)),
  };
}
