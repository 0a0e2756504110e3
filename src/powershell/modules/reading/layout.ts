import path from 'node:path';
import type { Position } from '../model';
import type { SourceFile } from '../syntax/source-file';
import { readUsings, type UsingStatement } from '../syntax/usings';
import { isManifestFile, parseManifest, toModuleRequest, type ModuleManifest, type ModuleRequest } from './manifest';
import type { ReadingRecord } from './record';

export interface Script {
  readonly source: SourceFile;
  readonly usings: readonly UsingStatement[];
  /** The scripts of the modules that it names in `using module`. */
  readonly used: Script[];
}

/** A psd1 with all that it loads, or a lone script. */
export interface LoadedModule {
  readonly manifest?: { readonly source: SourceFile; readonly parsed: ModuleManifest };
  /** The root and the nested scripts, at any depth. */
  readonly scripts: Script[];
  readonly startUp: Script[];
  /** Parts that it names and that are nowhere. */
  readonly missing: { readonly name: string; readonly position: Position }[];
}

const SCRIPT_OR_MANIFEST = /\.ps[dm]?1$/i;
const COMPILED = /\.(dll|exe|cdxml|xaml)$/i;

const toNative = (folder: string, name: string): string => path.resolve(folder, name.replaceAll('\\', '/'));

/** Follows manifests and `using module` statements to the scripts that make up a module. */
export class Layout {
  readonly scripts = new Map<string, Script>();
  private readonly modules = new Map<string, LoadedModule>();

  constructor(private readonly record: ReadingRecord) {}

  loadScript(file: string): Script[] {
    const source = this.scripts.has(file) ? undefined : this.record.read(file);
    if (source) this.scripts.set(file, { source, usings: readUsings(source), used: [] });
    const script = this.scripts.get(file);
    return script ? [script] : [];
  }

  load(file: string): LoadedModule {
    if (!isManifestFile(file)) return { scripts: this.loadScript(file), startUp: [], missing: [] };
    const known = this.modules.get(file);
    if (known) return known;
    const manifest = this.record.parse(file, (source) => parseManifest(source, this.record.shelf.machine));
    const module: LoadedModule = { manifest, scripts: [], startUp: [], missing: [] };
    // It is entered before it is filled, which ends a cycle.
    this.modules.set(file, module);
    if (!manifest) return module;
    const { source, parsed } = manifest;
    if (parsed.varies) this.record.ask({ manifest: file });
    const folder = path.dirname(file);
    const noteMissing = (name: string): void => {
      module.missing.push({ name, position: source.positionAt(Math.max(0, source.text.indexOf(name))) });
    };
    for (const part of parsed.parts.filter(({ name }) => !COMPILED.test(name))) {
      const found = this.findByPath(folder, part.name, file) ?? this.findByName(part);
      const inner = found === undefined ? undefined : this.load(found);
      if (!inner && SCRIPT_OR_MANIFEST.test(part.name)) noteMissing(part.name);
      if (!inner || inner === module) continue;
      module.scripts.push(...inner.scripts.filter((script) => !module.scripts.includes(script)));
      module.startUp.push(...inner.startUp);
      module.missing.push(...inner.missing);
    }
    for (const name of parsed.scriptsToProcess) {
      const found = this.findByPath(folder, name, file);
      if (found === undefined) noteMissing(name);
      else module.startUp.push(...this.loadScript(found));
    }
    return module;
  }

  /** Loads what the scripts so far name in `using module`, and what those name in turn. */
  followUsings(): void {
    // A map's iterator also visits what is added while it runs.
    for (const { source, usings, used } of this.scripts.values()) {
      for (const { target, start } of usings.filter(({ kind }) => kind === 'module')) {
        const request = toModuleRequest(target);
        if (!request || COMPILED.test(request.name)) continue;
        const isPath = /[\\/]/.test(request.name) || SCRIPT_OR_MANIFEST.test(request.name);
        const found = isPath ? this.findByPath(path.dirname(source.file), request.name) : this.findByName(request);
        if (found !== undefined) {
          used.push(...this.load(found).scripts);
          continue;
        }
        const message = `The module '${request.name}' was not found, so the types that it declares are unknown.`;
        this.record.report('warning', 'unresolved-type', message, source.positionAt(start));
      }
    }
  }

  private findByName(request: ModuleRequest): string | undefined {
    return /[\\/]/.test(request.name) ? undefined : this.record.ask({ module: request }) || undefined;
  }

  /** A file, a file without its ending, or a module's folder. `self` is the manifest that asks. */
  private findByPath(folder: string, name: string, self?: string): string | undefined {
    const full = toNative(folder, name);
    if (SCRIPT_OR_MANIFEST.test(full)) return this.record.exists(full) ? full : undefined;
    const beside = ['.psd1', '.psm1'].map((ending) => full + ending);
    const found = beside.find((file) => file !== self && this.record.exists(file));
    return found ?? (this.record.ask({ moduleIn: full }) || undefined);
  }
}
