import type { Context } from '../base/context';
import { pathsOf } from '../base/context/machine';
import { failure } from '../base/diagnostics';
import { isObject, type JsonLike } from '../base/json';
import { parseData, type Data } from '../base/json/data';
import { stringifyJson } from '../base/json/writer';
import {
  exportDocument,
  getDocument,
  setDocument,
  testDocument,
  validateDocument,
  type DocumentOperation,
  type DocumentRequest,
  type SetDocumentOptions,
} from '../engine';
import { readDocumentBytes } from '../packages/names';
import type { Intent } from '../policy/rules';
import type { Catalog } from '../resources/catalog';
import type { Caller } from './calls';
import { openDocumentFile, type OpenDocument } from './document-file';
import type { Documents, DocumentSource, Properties, RunOptions, WhatIfOptions } from './types';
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
  options: SetDocumentOptions,
) => Promise<JsonLike>;

export const DOCUMENT_OPERATIONS: Readonly<Record<DocumentOperation, Operate>> = {
  get: getDocument,
  test: testDocument,
  set: setDocument,
  export: exportDocument,
};

type Opener = (context: Context, catalog: Catalog, intent?: Intent) => Promise<OpenDocument>;

/** Each value goes under `value`, so that an object which has that key itself is not unwrapped. */
function writeParameters(parameters: Properties): string {
  const given = readValue(parameters, ['parameters']);
  return stringifyJson(isObject(given) ? new Map([...given].map(([name, value]) => [name, { value }])) : given, 2);
}

/** Copies what the caller gave at once, and reads it when the call has its turn. */
function prepare(source: DocumentSource, parameters: Properties | undefined): Opener {
  if (typeof source !== 'object' || !['file', 'text', 'document'].some((key) => key in source)) {
    throw failure('No document is given', 'pass { file }, { text } or { document }.', { kind: 'arguments' });
  }
  const given =
    'document' in source ? { text: stringifyJson(readValue(source.document, ['document']), 2) } : { ...source };
  const values = parameters && writeParameters(parameters);
  const readParameters = async (): Promise<Data[]> =>
    values === undefined ? [] : [asParameterFile(await parseData(values, 'parameters', { sensitive: true }))];
  return async (context, catalog, intent) => {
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
    async <Result>(source: DocumentSource, options: RunOptions & WhatIfOptions = {}): Promise<Result> => {
      const open = prepare(source, options.parameters);
      const settings = {
        continueOnError: options.continueOnError,
        whatIf: operation === 'set' && Boolean(options.whatIf),
      };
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
    async validate(source, { parameters, signal, strict } = {}) {
      const open = prepare(source, parameters);
      return call(signal, async (caller, { catalog }) => {
        const { context, request } = await open(caller, catalog);
        return validateDocument(context, catalog, request, { strict });
      });
    },
  };
}
