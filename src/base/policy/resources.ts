import path from 'node:path';
import type { Context } from '../context';
import { readBytes } from '../data';
import { PACKAGE_ROOT } from '../paths';
import { describeVerdict, judgePath, type PathVerdict } from './path-rules';
import { refusal } from './refusal';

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
