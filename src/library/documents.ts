import type { Context } from '../base/context';
import type { Data } from '../base/data';
import type { JsonLike } from '../base/json';
import * as engine from '../engine';
import type { Catalog } from '../resources/catalog-types';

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
  request: engine.DocumentRequest,
  options: engine.SetDocumentOptions,
) => Promise<JsonLike>;

export const DOCUMENT_OPERATIONS: Readonly<Record<engine.DocumentOperation, Operate>> = {
  get: engine.getDocument,
  test: engine.testDocument,
  set: engine.setDocument,
  export: engine.exportDocument,
};
