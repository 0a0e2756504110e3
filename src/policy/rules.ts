import fs from 'node:fs';
import path from 'node:path';
import type { Context } from '../base/context';
import type { ReadFile } from '../base/context/origin';
import type { AllowedOperations, Operation, Policy } from '../base/context/settings';
import type { Diagnostic } from '../base/diagnostics';
import { readBytes } from '../base/json/data';
import { PACKAGE_ROOT } from '../base/system/paths';
import { matchesWildcard } from '../base/text/match';
import { describeVerdict, judgePath, listMatching, type PathVerdict } from './path-rules';
import type { Role } from './provenance';
import { describeRefusal, refusal } from './refusal';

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

const loadProvenance = (): Promise<typeof import('./provenance')> => import('./provenance');

/**
 * Fails unless policy allows this file as a document, or as a part of one. What a bundle holds is judged as the bundle.
 * `admitDocument` checks the outermost.
 */
export async function checkDocumentFile(context: Context, file: ReadFile, role: Role = 'document'): Promise<void> {
  const { policy } = context.settings;
  if (!policy) return;
  const provenance = await loadProvenance();
  const { path, bytes } = provenance.outermostOf(context, file);
  const verdict =
    policy.documents && role !== 'parameter file'
      ? await judgePath(context, policy.documents, path, () => bytes)
      : 'allowed';
  if (verdict !== 'allowed') {
    throw refusal(policy, `the ${role} ${path} ${describeVerdict(verdict)}`, 'configuration.allowPaths');
  }
  await provenance.checkDocumentProvenance(context, policy, file, role);
}

/** A lock chooses the code that a document runs, so it must be as well vouched for as that document. */
export async function checkLockFile(context: Context, lock: ReadFile, document: ReadFile): Promise<void> {
  const { policy } = context.settings;
  if (!policy) return;
  const isPinned = listMatching(context, policy.documents ?? [], document.path).some(({ sha256 }) => sha256);
  if (isPinned) await checkDocumentFile(context, lock, 'lock');
  await (await loadProvenance()).checkDocumentProvenance(context, policy, lock, 'lock', document);
}

/**
 * Fails unless policy allows an operation on a document, and gives the context in which to run it. Without `file` the
 * document counts as input. Inside a document that was admitted, this passes.
 */
export async function admitDocument(context: Context, intent: Intent, file?: ReadFile, role?: Role): Promise<Context> {
  const { policy } = context.settings;
  if (!policy?.operations) return context;
  // A pipe has a path too, such as /dev/stdin.
  const inFile = file !== undefined && fs.statSync(file.path, { throwIfNoEntry: false })?.isFile() === true;
  checkOperation(policy, inFile ? 'file' : 'input', intent);
  if (inFile) await checkDocumentFile(context, file, role);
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

export const allowsType = ({ settings: { policy } }: Context, type: string): boolean =>
  policy?.types?.some((entry) => matchesWildcard(type, entry.type)) ?? true;

export function checkType(context: Context, type: string): void {
  const { policy } = context.settings;
  if (policy && !allowsType(context, type)) {
    throw refusal(policy, `the resource type ${type} is not allowed`, 'resource.allowTypes');
  }
}

const isShipped = (file: string): boolean =>
  path.normalize(file).startsWith(path.join(PACKAGE_ROOT, 'manifests', path.sep));

async function judgeManifest(context: Context, file: string, read: () => Buffer): Promise<PathVerdict> {
  const rules = context.settings.policy?.manifests;
  if (!rules || isShipped(file)) return 'allowed';
  return judgePath(context, rules, (await loadProvenance()).placeOf(context, file), read);
}

/** Whether a manifest of any kind may be loaded. One that may not must be passed over before anything of it runs. */
export async function allowsManifest(context: Context, file: string, read = () => readBytes(file)): Promise<boolean> {
  const verdict = await judgeManifest(context, file, read);
  if (verdict === 'allowed') return true;
  context.tracer.write(
    verdict === 'altered' ? 'warn' : 'info',
    `Policy hides ${file}: it ${describeVerdict(verdict)}.`,
  );
  return false;
}

/** Fails unless the file that defines a resource is allowed: its manifest, or that of its PowerShell module. */
export async function checkManifest(
  context: Context,
  type: string,
  file: string,
  read = () => readBytes(file),
): Promise<void> {
  const { policy } = context.settings;
  if (!policy || isShipped(file)) return;
  const verdict = await judgeManifest(context, file, read);
  if (verdict !== 'allowed') {
    throw refusal(policy, `${type} comes from ${file}, which ${describeVerdict(verdict)}`, 'resource.allowPaths');
  }
  await (await loadProvenance()).checkResourceProvenance(context, policy, type, file, read);
}
