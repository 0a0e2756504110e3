import path from 'node:path';
import { matchesWildcard } from '../../../base/text/match';
import type { ModuleModel, ModuleProblem, ResourceModel } from '../model';
import { findAttribute } from '../syntax/attributes';
import { describeClassResource } from './class-resource';
import type { DotnetTypes } from './dotnet-types';
import { describeFunctionResource } from './function-resource';
import type { Script } from './layout';
import { NO_VERSION } from './manifest';
import { narrowOperations } from './operations';
import type { Outline } from './outline';
import { listScripts, type Plan } from './plan';
import type { Report } from './record';
import { Scope } from './scope';

type Outlines = ReadonlyMap<Script, Outline | undefined>;

/** Complaints that only say that the parser saw one file alone. The model, which sees all, makes its own. */
const OUT_OF_SIGHT =
  /^(TypeNotFound|CustomAttributeTypeNotFound|DscResourceMissing(KeyProperty|[GS]etMethod|TestMethod))$/;
const FAULTS_PER_FILE = 3;

function reportFaults(script: Script, outline: Outline | undefined, report: Report): void {
  const faults = outline?.faults ?? [];
  const lacksTypes = faults.some(({ id }) => id === 'TypeNotFound');
  const real = faults.filter(
    ({ id }) => !OUT_OF_SIGHT.test(id) && !(lacksTypes && id === 'DscResourceInvalidKeyProperty'),
  );
  // Those after the first few only follow from them.
  for (const { id, message, offset } of real.slice(0, FAULTS_PER_FILE)) {
    const rule = id === 'DscResourceInvalidGetMethod' ? 'method-shape' : 'parse-error';
    report('error', rule, message.replace(/\s*\n\s*/g, ' '), script.source.positionAt(offset));
  }
}

function describeClasses(plan: Plan, outlines: Outlines, dotnet: DotnetTypes, report: Report): ResourceModel[] {
  const manifest = plan.module.manifest?.parsed;
  const scope = new Scope(outlines, plan.classScripts, dotnet);
  const folder = path.dirname(plan.file) + path.sep;
  const named = new Set(manifest?.exports.map((name) => name.toLowerCase()));
  return plan.classScripts.flatMap((script) => {
    // A resource of a module that this one merely uses is this one's only if its manifest says so.
    const isOwn = plan.module.scripts.includes(script) && script.source.file.startsWith(folder);
    return scope
      .listDeclarations(script)
      .filter(
        ({ type }) => findAttribute(type.attributes, 'dscresource') && (isOwn || named.has(type.name.toLowerCase())),
      )
      .map((declaration) => describeClassResource(declaration, scope, manifest, report));
  });
}

function describeFunctions({ functionResources, module }: Plan, outlines: Outlines, report: Report): ResourceModel[] {
  const shared = { others: functionResources.flatMap((each) => each.declarations), manifest: module.manifest?.parsed };
  return functionResources.flatMap((each) => {
    const functions = each.script && outlines.get(each.script)?.functions;
    return describeFunctionResource(each, functions ?? [], shared, report) ?? [];
  });
}

function findStaleExports(
  { module: { manifest }, composites }: Plan,
  names: readonly string[],
): ModuleModel['staleExports'] {
  if (!manifest) return [];
  const { source, parsed } = manifest;
  return parsed.exports
    .filter((name) => name !== '*' && ![...names, ...composites].some((each) => matchesWildcard(each, name)))
    .map((name) => ({
      name,
      position: source.positionAt(Math.max(parsed.exportsOffset, source.text.indexOf(name, parsed.exportsOffset))),
    }));
}

/** Of several with the same key, the first stays. */
function dropRepeats<T>(items: readonly T[], keyOf: (item: T) => string): T[] {
  const seen = new Set<string>();
  return items.filter((item) => seen.size < seen.add(keyOf(item)).size);
}

export function buildModel(plan: Plan, outlines: Outlines, dotnet: DotnetTypes): ModuleModel {
  const manifest = plan.module.manifest?.parsed;
  const problems: ModuleProblem[] = [...plan.record.problems];
  const report: Report = (severity, rule, message, position) => problems.push({ rule, severity, message, position });
  for (const script of listScripts(plan)) reportFaults(script, outlines.get(script), report);
  // What is missing from a file that breaks off is no fault of its own.
  const torn = new Set(problems.filter(({ rule }) => rule === 'parse-error').map(({ position }) => position.file));
  const reportUnlessTorn: Report = (severity, rule, message, position) => {
    if (!torn.has(position.file)) report(severity, rule, message, position);
  };

  const found = [
    ...describeClasses(plan, outlines, dotnet, reportUnlessTorn),
    ...describeFunctions(plan, outlines, reportUnlessTorn),
  ];
  const all = dropRepeats(found, ({ name }) => name.toLowerCase()).map((each) => narrowOperations(each, manifest));
  // An empty list is what a build has yet to fill in, and DSC never asked the list about function-based resources.
  const patterns = manifest?.exports.length ? manifest.exports : ['*'];
  const isExported = ({ name, implementation }: ResourceModel): boolean =>
    implementation === 'functions' || patterns.some((pattern) => matchesWildcard(name, pattern));
  const mofNames = plan.functionResources.flatMap(({ declarations }) => declarations.map(({ mof }) => mof.name));
  return {
    name: path.parse(plan.file).name,
    version: manifest?.version ?? NO_VERSION,
    path: plan.file,
    description: all.length > 0 ? manifest?.description : undefined,
    author: manifest?.author,
    resources: all.filter(isExported),
    unexported: all.filter((each) => !isExported(each)),
    hasExportList: Boolean(manifest?.exports.length),
    staleExports: torn.size > 0 ? [] : findStaleExports(plan, [...all.map(({ name }) => name), ...mofNames]),
    problems: dropRepeats(problems, (problem) => JSON.stringify(problem)),
    files: plan.record.files,
  };
}
