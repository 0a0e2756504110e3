import type { Context } from '../../base/context';
import type { ModuleIndex } from '../../powershell/modules';
import type { ModuleModel } from '../../powershell/modules/model';
import { checkResource } from './resource-rules';
import { warn, type Finding } from './rules';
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

async function listFindings(module: ModuleModel): Promise<Finding[]> {
  // Whatever else a half-read module seems to lack would only hide the cause.
  if (module.problems.some(({ rule }) => rule === 'parse-error')) return [...module.problems];
  const all = [...module.resources, ...module.unexported];
  const start = { file: module.path, line: 1, column: 1 };
  const empty: Finding = {
    ...warn('no-resources', `The module ${module.name} has no DSC resource.`, start),
    severity: 'error',
  };
  return [
    ...module.problems,
    ...(all.length === 0 ? [empty] : []),
    ...checkExports(module),
    ...all.flatMap((resource) => checkResource({ module, resource })),
    ...(await checkShipped(module)),
  ];
}

/** What is wrong with the modules at these paths, in the order of their files. None of their code runs. */
export async function checkModules(context: Context, index: ModuleIndex, paths: readonly string[]): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const given of paths) findings.push(...(await listFindings(await index.read(context, given))));
  // What a base class has is found once for each resource that inherits it.
  const distinct = new Map(findings.map((each) => [JSON.stringify([each.message, each.position]), each]));
  return [...distinct.values()].sort(comparePlaces);
}
