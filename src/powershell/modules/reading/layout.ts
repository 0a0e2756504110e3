// Follows manifests and `using module` statements to the files that make up a module, and has them parsed.
import path from 'node:path';
import type { ManifestData, ModuleRequest, ScriptSyntax } from '../../session/protocol';
import { folderVersionOf, isManifestFile, type Candidate } from '../installed';
import type { Position } from '../model';
import { isWithin, NO_VERSION } from '../module-version';
import { MARKS_RESOURCE } from '../screening';
import { MofError, parseMof, type MofClass } from './mof';
import type { Parser } from './parser';
import { ReadingRecord } from './record';
import type { SourceFile } from './source-file';

export interface Script {
  readonly source: SourceFile;
  readonly syntax: ScriptSyntax;
  /** The scripts of the modules that it names in `using module`. */
  readonly used: Script[];
}

export interface Manifest {
  readonly source: SourceFile;
  readonly data: ManifestData;
}

/** A psd1 with all that it loads, or a lone script. */
interface LoadedModule {
  readonly manifest?: Manifest;
  /** The root and the nested scripts, at any depth. */
  readonly sources: SourceFile[];
  readonly startUp: SourceFile[];
  /** Parts that it names and that are nowhere. */
  readonly missing: { readonly name: string; readonly position: Position }[];
}

export interface MofDeclaration {
  readonly source: SourceFile;
  readonly mof: MofClass;
}

/** A folder under `DSCResources`. */
export interface FunctionResource {
  readonly script?: Script;
  readonly declarations: readonly MofDeclaration[];
}

/** The parsed files of one module. */
export interface ModuleFiles {
  readonly manifest?: Manifest;
  /** Its root and nested scripts, where it may have classes. */
  readonly ownScripts: readonly Script[];
  /** Those, and the scripts that may declare the types that they use. */
  readonly classScripts: readonly Script[];
  readonly functionResources: readonly FunctionResource[];
  /** The `.schema.psm1` of each composite resource. */
  readonly composites: readonly Script[];
}

const SCRIPT_OR_MANIFEST = /\.ps[dm]?1$/i;
const COMPILED = /\.(dll|exe|cdxml|xaml)$/i;
const MAY_BRING_TYPES = /\b(class|enum|using)[\s`<]/i;

const NO_SYNTAX: ScriptSyntax = {
  faults: [],
  namespaces: [],
  editions: [],
  usedModules: [],
  types: [],
  functions: [],
  dotSources: false,
  comments: [],
};
const BAD_VERSION = "ModuleVersion must be two to four numbers, such as '1.0.0'.";

/** Where a manifest seems to give a key. It is only good for pointing a message at. */
export const findKey = ({ text }: SourceFile, key: string): number =>
  Math.max(0, text.search(new RegExp(`${key}(?<=^[^#\\n]*)['"]?\\s*=`, 'im')));

export class Layout {
  private readonly modules = new Map<string, LoadedModule>();
  private readonly scripts = new Map<string, Script>();

  constructor(
    private readonly record: ReadingRecord,
    private readonly parser: Parser,
  ) {}

  async readFiles(file: string): Promise<ModuleFiles> {
    const { manifest, sources, startUp, missing } = await this.load(file);
    const functions = await this.readFunctionResources(path.dirname(file));
    const hasOthers = functions.functionResources.length + functions.composites.length > 0;
    const promisesClasses = manifest?.data.exports.some((name) => name !== '*') && !hasOthers;
    const ownScripts: Script[] = [];
    if (promisesClasses || sources.some(({ text }) => MARKS_RESOURCE.test(text))) {
      for (const { name, position } of missing) {
        this.record.report('error', 'missing-file', `The file '${name}' does not exist.`, position);
      }
      for (const source of sources) ownScripts.push(await this.parseWithUsed(source));
      await this.parseSuppliers(startUp);
    }
    return { manifest, ownScripts, classScripts: [...this.scripts.values()], ...functions };
  }

  private async readManifest(file: string, record = this.record): Promise<Manifest | undefined> {
    const source = record.read(file);
    if (!source) return undefined;
    const syntax = await record.tolerate(file, this.parser.read('manifest', source));
    if (!syntax) return undefined;
    const { variables, localizedStart } = syntax;
    if (variables.length > 0) await this.record.dependOn({ variables });
    if (localizedStart !== undefined) {
      const message = 'Import-LocalizedData is not run when a manifest is read, so what it gives is left out.';
      record.report('warning', 'unknown-value', message, source.positionAt(localizedStart));
    }
    if ('data' in syntax && syntax.data.version) return { source, data: syntax.data };
    const { message, start } =
      'fault' in syntax ? syntax.fault : { message: BAD_VERSION, start: findKey(source, 'ModuleVersion') };
    record.report('error', 'parse-error', message, source.positionAt(start));
    return undefined;
  }

  private async load(file: string): Promise<LoadedModule> {
    const known = this.modules.get(file);
    if (known) return known;
    const manifest = isManifestFile(file) ? await this.readManifest(file) : undefined;
    const script = isManifestFile(file) ? undefined : this.record.read(file);
    const module: LoadedModule = { manifest, sources: script ? [script] : [], startUp: [], missing: [] };
    // It is entered before it is filled, which ends a cycle.
    this.modules.set(file, module);
    if (!manifest) return module;
    const { source, data } = manifest;
    const folder = path.dirname(file);
    const noteMissing = (name: string): void => {
      module.missing.push({ name, position: source.positionAt(Math.max(0, source.text.indexOf(name))) });
    };
    for (const part of data.parts.filter(({ name }) => !COMPILED.test(name))) {
      const found = (await this.findByPath(folder, part.name, file)) ?? (await this.findByName(part));
      const inner = found === undefined ? undefined : await this.load(found);
      if (!inner && SCRIPT_OR_MANIFEST.test(part.name)) noteMissing(part.name);
      if (!inner || inner === module) continue;
      module.sources.push(...inner.sources.filter((each) => !module.sources.includes(each)));
      module.startUp.push(...inner.startUp);
      module.missing.push(...inner.missing);
    }
    for (const name of data.scriptsToProcess) {
      const found = await this.findByPath(folder, name, file);
      if (found === undefined) noteMissing(name);
      else module.startUp.push(...(await this.load(found)).sources);
    }
    return module;
  }

  private async parse(source: SourceFile, form: 'script' | 'composite' = 'script'): Promise<Script> {
    const syntax = await this.record.tolerate(source.file, this.parser.read(form, source));
    return { source, syntax: syntax ?? NO_SYNTAX, used: [] };
  }

  private async parseSuppliers(sources: readonly SourceFile[]): Promise<Script[]> {
    const scripts: Script[] = [];
    for (const source of sources) if (MAY_BRING_TYPES.test(source.text)) scripts.push(await this.parseWithUsed(source));
    return scripts;
  }

  /** Parses a script, what it names in `using module`, and what those name in turn. */
  private async parseWithUsed(source: SourceFile): Promise<Script> {
    const known = this.scripts.get(source.file);
    if (known) return known;
    const script = await this.parse(source);
    this.scripts.set(source.file, script);
    for (const { module: request, start } of script.syntax.usedModules) {
      if (request && COMPILED.test(request.name)) continue;
      const isPath = request && (/[\\/]/.test(request.name) || SCRIPT_OR_MANIFEST.test(request.name));
      const folder = path.dirname(source.file);
      const found = request && (await (isPath ? this.findByPath(folder, request.name) : this.findByName(request)));
      if (found) {
        const { sources, startUp } = await this.load(found);
        script.used.push(...(await this.parseSuppliers(sources)));
        await this.parseSuppliers(startUp);
        continue;
      }
      const subject = request ? `The module '${request.name}' was not found` : 'This statement names no module';
      const message = `${subject}, so the types that it declares are unknown.`;
      this.record.report('warning', 'unresolved-type', message, source.positionAt(start));
    }
    return script;
  }

  /** The first that pwsh would load, of those that fit. One that cannot be read is taken, so that its fault is told. */
  private async choose(candidates: readonly Candidate[], request: ModuleRequest): Promise<string | undefined> {
    for (const { file, folderVersion } of candidates) {
      // The faults of one that is not chosen are no concern of this module's.
      const aside = new ReadingRecord(this.record.installed);
      const stated = isManifestFile(file) ? (await this.readManifest(file, aside))?.data.version : undefined;
      const version = stated ?? folderVersion ?? NO_VERSION;
      if (isWithin(version, request) && version === (folderVersionOf(file) ?? version)) return file;
    }
    return undefined;
  }

  private async findByName(request: ModuleRequest): Promise<string | undefined> {
    if (/[\\/]/.test(request.name)) return undefined;
    await this.record.dependOn({ module: request.name });
    return this.choose(this.record.installed.listNamed(request.name), request);
  }

  /** A file, a file without its ending, or a module's folder. `self` is the manifest that asks. */
  private async findByPath(folder: string, name: string, self?: string): Promise<string | undefined> {
    const full = path.resolve(folder, name.replaceAll('\\', '/'));
    if (SCRIPT_OR_MANIFEST.test(full)) return this.record.exists(full) ? full : undefined;
    const beside = [`${full}.psd1`, `${full}.psm1`].find((file) => file !== self && this.record.exists(file));
    if (beside !== undefined) return beside;
    await this.record.dependOn({ moduleIn: full });
    return this.choose(this.record.installed.listIn(full), { name });
  }

  private readSchema(file: string): MofDeclaration[] | undefined {
    const source = this.record.read(file);
    if (!source) return undefined;
    try {
      return parseMof(source.text).map((mof) => ({ source, mof }));
    } catch (error) {
      if (!(error instanceof MofError)) throw error;
      this.record.report('error', 'parse-error', error.message, source.positionAt(error.offset));
      return undefined;
    }
  }

  private async readFunctionResources(folder: string): Promise<Pick<ModuleFiles, 'functionResources' | 'composites'>> {
    await this.record.dependOn({ resourcesIn: folder });
    const functionResources: FunctionResource[] = [];
    const composites: Script[] = [];
    for (const { schema, script: file } of await this.record.installed.listResourceFiles(folder)) {
      const composite = /\.psm1$/i.test(schema) ? this.record.read(schema) : undefined;
      if (composite) composites.push(await this.parse(composite, 'composite'));
      const declarations = /\.mof$/i.test(schema) ? this.readSchema(schema) : undefined;
      if (!declarations) continue;
      // A schema with no script beside it belongs to a compiled provider, or only holds classes for others to embed.
      const source = file === undefined ? undefined : this.record.read(file);
      const script = source && (await this.parse(source));
      functionResources.push({ script, declarations });
    }
    return { functionResources, composites };
  }
}
