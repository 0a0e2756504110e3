// Makes the model of a module from its files. None of its code runs.
import path from 'node:path';
import type { Context } from '../../../base/context';
import type { ManifestData } from '../../session/protocol';
import type { Session } from '../../session/session';
import { folderVersionOf, type InstalledModules } from '../installed';
import type { CacheEntry } from '../lookups';
import type { ModuleModel, ModuleProblem, ResourceModel } from '../model';
import { NO_VERSION, toSemVer } from '../module-version';
import { describeClassResource } from './class-resource';
import { describeComposite } from './composite-resource';
import { describeFunctionResource } from './function-resource';
import { findKey, Layout, type Manifest, type ModuleFiles, type Script } from './layout';
import { narrowOperations } from './operations';
import { Parser } from './parser';
import { ReadingRecord, type Report } from './record';
import { Scope } from './scope';

/** Complaints that only say that the parser saw one file alone. The model, which sees all, makes its own. */
const OUT_OF_SIGHT =
  /^(TypeNotFound|CustomAttributeTypeNotFound|DscResourceMissing(KeyProperty|[GS]etMethod|TestMethod))$/;
const FAULTS_PER_FILE = 3;

function reportFaults({ source, syntax: { faults } }: Script, report: Report): void {
  const lacksTypes = faults.some(({ id }) => id === 'TypeNotFound');
  const real = faults.filter(
    ({ id }) => !OUT_OF_SIGHT.test(id) && !(lacksTypes && id === 'DscResourceInvalidKeyProperty'),
  );
  // Those after the first few only follow from them.
  for (const { id, message, start } of real.slice(0, FAULTS_PER_FILE)) {
    const rule = id === 'DscResourceInvalidGetMethod' ? 'method-shape' : 'parse-error';
    report('error', rule, message, source.positionAt(start));
  }
}

function checkFolder({ source, data: { version } }: Manifest, report: Report): void {
  const folder = folderVersionOf(source.file) ?? version;
  if (folder === version) return;
  const message = `Its ModuleVersion is ${version} but its folder is named ${folder}, so PowerShell passes over it.`;
  report('error', 'wrong-folder', message, source.positionAt(findKey(source, 'ModuleVersion')));
}

/** Of several with the same key, the first stays. */
function dropRepeats<T>(items: readonly T[], keyOf: (item: T) => string): T[] {
  const seen = new Set<string>();
  return items.filter((item) => seen.size < seen.add(keyOf(item)).size);
}

function describeResources(
  file: string,
  { manifest, ownScripts, classScripts, functionResources, composites }: ModuleFiles,
  scope: Scope,
): { all: ResourceModel[]; problems: ModuleProblem[] } {
  const problems: ModuleProblem[] = [];
  const report: Report = (severity, rule, message, position) => problems.push({ rule, severity, message, position });
  const named = new Set(manifest?.data.exports.map((name) => name.toLowerCase()));
  const classes = classScripts.flatMap((script) => {
    // A resource of a module that this one merely uses is this one's only if its manifest says so.
    const isOwn = ownScripts.includes(script) && script.source.file.startsWith(path.dirname(file) + path.sep);
    return scope
      .listDeclarations(script)
      .filter(({ type }) => type.isResource && (isOwn || named.has(type.name.toLowerCase())))
      .map((declaration) => describeClassResource(declaration, scope, manifest?.data, report));
  });
  const shared = { others: functionResources.flatMap((each) => each.declarations), manifest: manifest?.data };
  const functions = functionResources.flatMap((each) => describeFunctionResource(each, shared, report) ?? []);
  const groups = composites.flatMap((script) => describeComposite(script, scope, report) ?? []);
  const all = dropRepeats([...classes, ...functions, ...groups], ({ name }) => name.toLowerCase());
  return { all: all.map((each) => narrowOperations(each, manifest?.data)), problems };
}

/** Which resources are listed, and which names in `DscResourcesToExport` stand for none. */
async function applyExports(
  { manifest, functionResources }: ModuleFiles,
  all: readonly ResourceModel[],
  parser: Parser,
): Promise<Pick<ModuleModel, 'resources' | 'unexported' | 'hasExportList' | 'staleExports'>> {
  // An empty list is what a build has yet to fill in.
  if (!manifest?.data.exports.length) return { resources: all, unexported: [], hasExportList: false, staleExports: [] };
  const { source, data } = manifest;
  const exportsStart = findKey(source, 'DscResourcesToExport');
  const mofNames = functionResources.flatMap(({ declarations }) => declarations.map(({ mof }) => mof.name));
  const matches = await parser.matchWildcards(data.exports, [...all.map(({ name }) => name), ...mofNames]);
  const matched = new Set(matches.flat());
  // DSC never asked the list about any but classes.
  const isExported = ({ name, implementation }: ResourceModel): boolean =>
    implementation !== 'class' || matched.has(name);
  const locate = (name: string): number => Math.max(exportsStart, source.text.indexOf(name, exportsStart));
  return {
    resources: all.filter(isExported),
    unexported: all.filter((each) => !isExported(each)),
    hasExportList: true,
    staleExports: data.exports
      .filter((name, i) => name !== '*' && matches[i]?.length === 0)
      .map((name) => ({ name, position: source.positionAt(locate(name)) })),
  };
}

const listRequired = (data?: ManifestData): ModuleModel['requiredModules'] =>
  (data?.requiredModules ?? []).map(({ name, least, greatest }) => ({
    name,
    least: least || undefined,
    greatest: greatest || undefined,
  }));

function findEditionLimit(
  manifest: Manifest | undefined,
  scripts: readonly Script[],
): ModuleModel['windowsPowerShell'] {
  const lacksCore = (editions: readonly string[]): boolean => !editions.some((each) => /^core$/i.test(each));
  const { source } = scripts.find(({ syntax: { editions } }) => editions.length > 0 && lacksCore(editions)) ?? {};
  if (source) {
    const position = source.positionAt(Math.max(0, source.text.search(/#requires.*-PSEdition/i)));
    return { reason: `${path.basename(source.file)} has #requires -PSEdition Desktop`, position };
  }
  if (!manifest || !lacksCore(manifest.data.editions)) return undefined;
  const position = manifest.source.positionAt(findKey(manifest.source, 'CompatiblePSEditions'));
  if (manifest.data.editions.length > 0) return { reason: 'its CompatiblePSEditions has only Desktop', position };
  // Only there does pwsh take silence for that.
  const isInbox = /\\System32\\WindowsPowerShell\\/i.test(manifest.source.file);
  return isInbox ? { reason: 'it is part of that, and its CompatiblePSEditions lacks Core', position } : undefined;
}

/** Reads the modules of one module path. */
export class ModuleReader {
  private readonly parser: Parser;

  constructor(
    private readonly context: Context,
    session: Session,
    private readonly installed: InstalledModules,
  ) {
    this.parser = new Parser(context, session);
  }

  async read(file: string): Promise<CacheEntry & { readonly isCacheable: boolean }> {
    const { parser } = this;
    this.context.tracer.debug(`Parsing the module ${file}`);
    const record = new ReadingRecord(this.installed);
    const files = await new Layout(record, parser).readFiles(file);
    const data = files.manifest?.data;
    if (files.manifest) checkFolder(files.manifest, record.report);
    const functionScripts = files.functionResources.flatMap(({ script }) => script ?? []);
    const scripts = [...files.classScripts, ...functionScripts, ...files.composites];
    for (const script of scripts) reportFaults(script, record.report);

    // The first attempt tells which types of .NET to ask for.
    const scope = new Scope(files.classScripts, parser);
    let described = describeResources(file, files, scope);
    if (await scope.fetchDotnetTypes()) described = describeResources(file, files, scope);
    const exports = await applyExports(files, described.all, parser);
    // What is missing from a file that breaks off is no fault of its own.
    const torn = new Set(
      record.problems.filter(({ rule }) => rule === 'parse-error').map((each) => each.position.file),
    );
    const problems = [...record.problems, ...described.problems.filter(({ position }) => !torn.has(position.file))];
    const model: ModuleModel = {
      name: path.parse(file).name,
      version: toSemVer(data?.version ?? folderVersionOf(file) ?? NO_VERSION, data?.prerelease),
      path: file,
      description: (described.all.length > 0 && data?.description.trim()) || undefined,
      author: data?.author.trim() || data?.company.trim() || undefined,
      requiredModules: listRequired(data),
      windowsPowerShell: findEditionLimit(files.manifest, scripts),
      ...exports,
      staleExports: torn.size > 0 ? [] : exports.staleExports,
      problems: dropRepeats(problems, (problem) => JSON.stringify(problem)),
      files: record.files,
    };
    return { model, lookups: record.lookups, isCacheable: record.isCacheable };
  }
}
