import type { Context } from '../base/context';
import type { JsonObject } from '../base/json';
import type { Catalog } from '../resources/catalog';
import { DOCUMENT_SCHEMA, isDocumentSchema } from './document/model';
import { enterRoot, openRoot, planRoot } from './plan/root';
import { presentOutcome } from './present/presenter';
import { Preflight, Run } from './state/steps';
import type { DocumentRequest, ResolveResult, ValidateOptions, ValidateResult } from './types';

function startInspection(context: Context, catalog: Catalog, { file, systemRoot }: DocumentRequest): Run {
  return new Run(
    enterRoot(context, file?.path),
    catalog,
    { operation: 'set', onlyValidates: true, systemRoot },
    presentOutcome,
  );
}

/**
 * Makes every check that a set would make before its first change, and traces what it finds. It fails for what is no
 * document at all, and for a type that this machine does not have, since nothing can be said of such an instance.
 */
export async function validateDocument(
  context: Context,
  catalog: Catalog,
  request: DocumentRequest,
  { strict = false }: ValidateOptions = {},
): Promise<ValidateResult> {
  const run = startInspection(context, catalog, request);
  const { faults } = run;
  const preflight = new Preflight();
  const { document } = await planRoot(await openRoot(run, request), preflight);
  if (document?.schema !== undefined && !isDocumentSchema(document.schema)) {
    const detail = `this is not the address of a DSC document schema. Use ${DOCUMENT_SCHEMA}.`;
    faults.error(document.place.at('$schema'), 'Unknown schema', detail);
  }
  if (preflight.lacksType) run.settle();
  const errors = faults.log.drain(context);
  for (const error of errors) context.tracer.report(error);
  const warnings = strict ? faults.log.warningCount : 0;
  if (warnings > 0) context.tracer.error(`Warnings count in strict validation, and the document has ${warnings}`);
  return { valid: errors.length + warnings === 0, reason: null };
}

/** The document that the properties of an Include name, and the values of its parameters. */
export async function resolveDocument(
  context: Context,
  catalog: Catalog,
  request: DocumentRequest,
): Promise<ResolveResult> {
  const run = startInspection(context, catalog, request);
  const { point, included, hasBadInput } = await openRoot(run, { ...request, asInclude: true });
  run.settle(hasBadInput ? 'input' : 'operation');
  const parameters: JsonObject = new Map();
  for (const [name, value = null] of point.level.bindings.parameters) {
    if (value !== null) parameters.set(name, context.secrets.redact(value));
  }
  return {
    configuration: context.secrets.redact(included.document.value),
    parameters: parameters.size > 0 ? parameters : null,
  };
}
