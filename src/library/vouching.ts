// Finds all that lacks a signature in one go, before a secret is fetched or a resource is asked anything.
import type { Context } from '../base/context';
import type { ReadFile } from '../base/context/origin';
import { isRecoverable, type Diagnostic } from '../base/diagnostics';
import { parseData, type Data } from '../base/json/data';
import { decodeText } from '../base/text/decode';
import type { DocumentRequest } from '../engine';
import { surveyDocument } from '../engine/survey';
import { parseLock } from '../packages/lock/file';
import { findLockedFor } from '../packages/lock/needs';
import { collectFaults, isRefusal } from '../policy/refusal';
import { checkDocumentFile } from '../policy/rules';
import type { Catalog } from '../resources/catalog';

/** Those of the includes and the resources of a document. Any other fault is left for the run to tell. */
export async function listRefusals(
  context: Context,
  catalog: Catalog,
  request: DocumentRequest,
  isLeftOut: (type: string) => boolean = () => false,
): Promise<Diagnostic[]> {
  const { files, uses } = await surveyDocument(context, catalog, request);
  const faults: Diagnostic[] = [];
  for (const { file, role, isSkipped } of files) {
    if (!isSkipped) faults.push(...(await collectFaults(checkDocumentFile(context, file, role))));
  }
  const certain = uses.filter(({ type, hasOwnPath, isSkipped }) => !hasOwnPath && !isSkipped && !isLeftOut(type));
  const queries = certain.map(({ type, requireVersion: version }) => ({ type, version }));
  for (const query of new Map(queries.map((each) => [JSON.stringify(each), each])).values()) {
    faults.push(...(await collectFaults(catalog.find(context, query))));
  }
  return [...new Map(faults.filter(isRefusal).map((fault) => [fault.detail, fault])).values()];
}

/** The same for a document that is refused, or whose lock is. No extension sees it, and no module of the lock is read. */
export async function listRefusalsOfRefused(
  context: Context,
  catalog: Catalog,
  request: Omit<DocumentRequest, 'document'> & { readonly file: ReadFile },
  lockFile: ReadFile | undefined,
  readParameters: () => Promise<readonly Data[]>,
): Promise<Diagnostic[]> {
  try {
    const document = await parseData(decodeText(request.file.bytes), request.file.path);
    const lock = lockFile && (await parseLock(lockFile));
    const whole = { ...request, document, parameters: await readParameters() };
    return await listRefusals(context, catalog, whole, (type) => Boolean(lock && findLockedFor(lock, type)));
  } catch (error) {
    if (isRecoverable(error)) return [];
    throw error;
  }
}
