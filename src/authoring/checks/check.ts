import path from 'node:path';
import type { Context } from '../../base/context';
import type { ModuleIndex } from '../../powershell/modules';
import { explainSourceTree } from '../../powershell/modules/explain-miss';
import type { ModuleModel } from '../../powershell/modules/model';
import { checkResource } from './resource-rules';
import { RULE_NAMES, warn, type Finding } from './rules';
import { checkShipped } from './shipped-rule';

function checkExports({ resources, unexported, hasExportList, staleExports }: ModuleModel): Finding[] {
  const left = hasExportList ? unexported : resources.filter(({ implementation }) => implementation === 'class');
  return [
    ...left.map(({ name, position }) => warn('not-exported', `DscResourcesToExport does not name ${name}.`, position)),
    ...staleExports.map(({ name, position }) =>
      warn('stale-export', `The module has no resource named '${name}'.`, position),
    ),
  ];
}

function comparePlaces({ position: a }: Finding, { position: b }: Finding): number {
  return Number(a.file > b.file) - Number(a.file < b.file) || a.line - b.line || a.column - b.column;
}

const compareHarm = (a: Finding, b: Finding): number =>
  Number(b.severity === 'error') - Number(a.severity === 'error') ||
  RULE_NAMES.indexOf(a.rule) - RULE_NAMES.indexOf(b.rule);

async function checkEmpty({ name, path: file }: ModuleModel): Promise<Finding> {
  const message = `The module ${name} has no DSC resource. ${(await explainSourceTree(path.dirname(file))) ?? ''}`;
  return { ...warn('no-resources', message.trim(), { file, line: 1, column: 1 }), severity: 'error' };
}

async function listFindings(context: Context, index: ModuleIndex, module: ModuleModel): Promise<Finding[]> {
  // Whatever else a half-read module seems to lack would only hide the cause.
  if (module.problems.some(({ rule }) => rule === 'parse-error')) return [...module.problems];
  const all = [...module.resources, ...module.unexported];
  const missing = await index.listMissing(context, module);
  return [
    ...module.problems,
    ...(all.length === 0 ? [await checkEmpty(module)] : []),
    ...missing.map(({ message, position }) => warn('missing-module', message, position)),
    ...checkExports(module),
    ...all.flatMap((resource) => checkResource({ module, resource })),
    ...(await checkShipped(module)),
  ];
}

/** What is wrong with the modules at these paths, the most harmful first. None of their code runs. */
export async function checkModules(context: Context, index: ModuleIndex, paths: readonly string[]): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const given of paths) findings.push(...(await listFindings(context, index, await index.read(context, given))));
  // What a base class has is found once for each resource that inherits it.
  const distinct = new Map(findings.map((each) => [JSON.stringify([each.message, each.position]), each]));
  return [...distinct.values()].sort((a, b) => compareHarm(a, b) || comparePlaces(a, b));
}
