// From a file to what the engine runs: the document, the bundle that it may come in, and the lock beside it.
import type { Context } from '../base/context';
import type { ReadFile } from '../base/context/origin';
import { DscError } from '../base/diagnostics';
import type { Data } from '../base/json/data';
import type { DocumentRequest } from '../engine';
import { hasLock, isBundle } from '../packages/names';
import { collectFaults } from '../policy/refusal';
import { admitDocument, checkLockFile, type Intent } from '../policy/rules';
import { sbomOf } from '../policy/sbom';
import type { Catalog } from '../resources/catalog';
import { parseFile } from '../resources/extensions/parse-file';

export interface OpenDocument {
  /** The one to run it in. */
  readonly context: Context;
  readonly request: DocumentRequest;
}

export interface OpenOptions extends Pick<DocumentRequest, 'systemRoot' | 'asInclude' | 'assignments'> {
  /** With one, policy judges the file before it is unpacked, and before any extension runs on it. */
  readonly intent?: Intent;
  readonly readParameters: () => Promise<readonly Data[]>;
}

export async function openDocumentFile(
  caller: Context,
  catalog: Catalog,
  given: ReadFile,
  { intent, readParameters, ...rest }: OpenOptions,
): Promise<OpenDocument> {
  if (intent && isBundle(given)) await admitDocument(caller, intent, given, 'bundle');
  const unpacked = isBundle(given)
    ? await (await import('../packages/bundle/open')).unpackBundle(caller, given)
    : undefined;
  const file = unpacked?.document ?? given;
  const sbomFile = unpacked?.sbomFile ?? sbomOf(given.path);
  const outside: Context = { ...caller, documentPath: given.path, bundle: unpacked?.bundle, sbomFile };
  const locks = hasLock(file.path) ? await import('../packages/lock/verify') : undefined;
  const lock = locks?.readLockFile(outside, file.path);

  const refusals = [
    ...(intent ? await collectFaults(admitDocument(outside, intent, file)) : []),
    ...(intent && lock ? await collectFaults(checkLockFile(outside, lock, file)) : []),
  ];
  const vouching = intent && caller.settings.policy?.asksForSignatures ? await import('./vouching') : undefined;
  if (refusals.length > 0) {
    const more = await vouching?.listRefusalsOfRefused(outside, catalog, { ...rest, file }, lock, readParameters);
    throw new DscError([...refusals, ...(more ?? [])]);
  }

  const context = locks && lock ? await locks.enterLock(outside, lock, unpacked?.hashes) : outside;
  // Validation takes any document, but would start the programs of a lock's command resources.
  if (!intent && lock && context.lock?.manifests.length) await checkLockFile(outside, lock, file);
  const packed = unpacked?.parameters
    ? [await parseFile(context, catalog, unpacked.parameters, { sensitive: true })]
    : [];
  const parameters = [...packed, ...(await readParameters())];
  const request = { ...rest, file, parameters, document: await parseFile(context, catalog, file) };
  const unvouched = (await vouching?.listRefusals(context, catalog, request)) ?? [];
  if (unvouched.length > 0) throw new DscError(unvouched);
  return { context, request };
}
