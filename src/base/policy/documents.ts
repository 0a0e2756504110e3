import fs from 'node:fs';
import type { Context } from '../context';
import type { Diagnostic } from '../diagnostics';
import { checkOperation, type Intent } from './operations';
import { describeVerdict, judgePath } from './path-rules';
import { describeRefusal, refusal } from './refusal';

export interface DocumentFile {
  /** Its full path. */
  readonly path: string;
  /** The very bytes that are parsed, so that the file cannot change between the check and its use. */
  readonly bytes: Buffer;
}

/** Fails unless policy allows this file as a document. It is for an include; `admitDocument` checks the outermost. */
export async function checkDocumentFile(context: Context, { path, bytes }: DocumentFile): Promise<void> {
  const { policy } = context.settings;
  if (!policy?.documents) return;
  const verdict = await judgePath(context, policy.documents, path, () => bytes);
  if (verdict === 'allowed') return;
  throw refusal(policy, `the document ${path} ${describeVerdict(verdict)}`, 'configuration.allowPaths');
}

/**
 * Fails unless policy allows an operation on a document, and gives the context in which to run it. Without `file` the
 * document counts as input. Inside a document that was admitted, this passes.
 */
export async function admitDocument(context: Context, intent: Intent, file?: DocumentFile): Promise<Context> {
  const { policy } = context.settings;
  if (!policy?.operations) return context;
  // A pipe has a path too, such as /dev/stdin.
  const inFile = file !== undefined && fs.statSync(file.path, { throwIfNoEntry: false })?.isFile() === true;
  checkOperation(policy, inFile ? 'file' : 'input', intent);
  if (inFile) await checkDocumentFile(context, file);
  return { ...context, settings: { ...context.settings, policy: { ...policy, operations: undefined } } };
}

const ONE_VERSION = /^\s*(=\s*\d+\.\d+\.\d+([-+][\w.+-]+)?|\d{4}-\d\d-\d\d(-[a-z]+)?)\s*$/i;

/** The fault of an instance that does not require exactly one version, where policy says that it must. */
export function checkVersionPin(
  { settings: { policy } }: Context,
  instance: { readonly name: string; readonly type: string; readonly requireVersion?: string },
): Diagnostic | undefined {
  if (!policy?.requireVersionPins || ONE_VERSION.test(instance.requireVersion ?? '')) return undefined;
  const reason = `'${instance.name}' (${instance.type}) must pin one version, as in requireVersion: '=1.2.3'`;
  return describeRefusal(policy, reason, 'configuration.requireVersionPins');
}
