import fs from 'node:fs';
import path from 'node:path';
import type { Context } from '../base/context';
import type { AllowedOperations, Operation, Policy } from '../base/context/settings';
import { DscError, errorAt, type Diagnostic } from '../base/diagnostics';
import { readBytes } from '../base/json/data';
import { PACKAGE_ROOT } from '../base/system/paths';
import { describeVerdict, judgePath, type PathVerdict } from './path-rules';

/** `key` is the setting that refuses, so that whoever keeps the policy knows what to change. */
export const describeRefusal = (policy: Policy, reason: string, key: string): Diagnostic =>
  errorAt('Refused by policy', `${reason} (${key} in ${policy.file}).`);

export const refusal = (policy: Policy, reason: string, key: string): DscError =>
  new DscError([describeRefusal(policy, reason, key)]);

/** What a caller means to do. */
export interface Intent {
  readonly operation: Operation;
  readonly whatIf?: boolean;
}

const WAYS = {
  file: ['on a document in a file', 'configuration.allowOperations.fromFile'],
  input: ['on a document that is not in a file', 'configuration.allowOperations.fromInput'],
  direct: ['directly on a resource', 'resource.allowOperations'],
} as const;

export function checkOperation(policy: Policy, way: keyof AllowedOperations, { operation, whatIf }: Intent): void {
  const allowed = policy.operations?.[way];
  // A what-if changes nothing, so whoever may test may also preview.
  const isPreview = whatIf && (operation === 'set' || operation === 'delete');
  if (!allowed || allowed.includes(operation) || (isPreview && allowed.includes('test'))) return;
  const [place, key] = WAYS[way];
  throw refusal(policy, `'${operation}' may not be run ${place}`, key);
}

/** Fails unless the operation may be run on a resource outside any document, or is part of an admitted one. */
export function checkDirectOperation({ settings: { policy } }: Context, intent: Intent): void {
  if (policy) checkOperation(policy, 'direct', intent);
}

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

function matchesType(pattern: string, type: string): boolean {
  const source = pattern.replace(/\W/g, (character) => (character === '*' ? '.*' : `\\${character}`));
  return new RegExp(`^${source}$`, 'i').test(type);
}

export function allowsType({ settings: { policy } }: Context, type: string): boolean {
  return policy?.types?.some((pattern) => matchesType(pattern, type)) ?? true;
}

export function checkType(context: Context, type: string): void {
  const { policy } = context.settings;
  if (policy && !allowsType(context, type)) {
    throw refusal(policy, `the resource type ${type} is not allowed`, 'resource.allowTypes');
  }
}

const isShipped = (file: string): boolean =>
  path.normalize(file).startsWith(path.join(PACKAGE_ROOT, 'manifests', path.sep));

async function judgeManifest(context: Context, file: string): Promise<PathVerdict> {
  const rules = context.settings.policy?.manifests;
  return !rules || isShipped(file) ? 'allowed' : judgePath(context, rules, file, () => readBytes(file));
}

/** Whether a manifest of any kind may be loaded. One that may not must be passed over before anything of it runs. */
export async function allowsManifest(context: Context, file: string): Promise<boolean> {
  const verdict = await judgeManifest(context, file);
  if (verdict === 'allowed') return true;
  context.tracer.write(
    verdict === 'altered' ? 'warn' : 'info',
    `Policy hides ${file}: it ${describeVerdict(verdict)}.`,
  );
  return false;
}

/** Fails unless the file that defines a resource is allowed: its manifest, or that of its PowerShell module. */
export async function checkManifest(context: Context, type: string, file: string): Promise<void> {
  const { policy } = context.settings;
  const verdict = await judgeManifest(context, file);
  if (policy && verdict !== 'allowed') {
    throw refusal(policy, `${type} comes from ${file}, which ${describeVerdict(verdict)}`, 'resource.allowPaths');
  }
}
