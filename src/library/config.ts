import type { Context } from '../base/context';
import { parseData, readBytes } from '../base/data';
import { failure } from '../base/diagnostics';
import { isObject } from '../base/json';
import { stringifyJson } from '../base/json-text';
import { pathsOf } from '../base/machine';
import { admitDocument, type Intent } from '../base/policy';
import { checkCodePage, decodeText } from '../base/text';
import { validateDocument, type DocumentOperation, type DocumentRequest } from '../engine';
import type { Catalog } from '../resources/catalog-types';
import type { Caller } from './caller';
import { asParameterFile, DOCUMENT_OPERATIONS } from './documents';
import type { Documents, DocumentSource, Properties, RunOptions, WhatIfOptions } from './types';
import { readValue } from './values';

type Opener = (context: Context, catalog: Catalog, intent?: Intent) => Promise<DocumentRequest>;

/** Each value goes under `value`, so that an object which has that key itself is not unwrapped. */
function writeParameters(parameters: Properties): string {
  const given = readValue(parameters, ['parameters']);
  return stringifyJson(isObject(given) ? new Map([...given].map(([name, value]) => [name, { value }])) : given, 2);
}

async function openFile(context: Context, catalog: Catalog, given: string, intent?: Intent): Promise<DocumentRequest> {
  const path = pathsOf(context).resolve(context.cwd, given);
  const file = { path, bytes: readBytes(path) };
  checkCodePage(context.tracer, path, file.bytes);
  // Policy judges a file before an import extension runs on it.
  if (intent) await admitDocument(context, intent, file);
  return {
    file,
    document: (await catalog.importFile(context, path)) ?? (await parseData(decodeText(file.bytes), path)),
  };
}

/** Copies what the caller gave at once, and reads it when the call has its turn. */
function prepare(source: DocumentSource, parameters: Properties | undefined): Opener {
  if (typeof source !== 'object' || !['file', 'text', 'document'].some((key) => key in source)) {
    throw failure('No document is given', 'pass { file }, { text } or { document }.', { kind: 'arguments' });
  }
  const given =
    'document' in source ? { text: stringifyJson(readValue(source.document, ['document']), 2) } : { ...source };
  const values = parameters && writeParameters(parameters);
  return async (context, catalog, intent) => ({
    ...('file' in given
      ? await openFile(context, catalog, given.file, intent)
      : { document: await parseData(given.text, 'document') }),
    parameters:
      values === undefined ? [] : [asParameterFile(await parseData(values, 'parameters', { sensitive: true }))],
  });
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
      return call(options.signal, async (context, { catalog }) => {
        const request = await open(context, catalog, { operation, whatIf: settings.whatIf });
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
      return call(signal, async (context, { catalog }) =>
        validateDocument(context, catalog, await open(context, catalog), { strict }),
      );
    },
  };
}
