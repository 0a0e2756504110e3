import fs from 'node:fs';
import type { Context } from '../../base/context';
import { diagnosticsOf, formatDiagnostic, type Diagnostic } from '../../base/diagnostics';
import { parseData, readBytes } from '../../base/json/data';
import { decodeText } from '../../base/text/decode';
import { admitManifests } from '../manifests/admit';
import type { Manifest } from '../manifests/model';
import { readManifests, type FileForm } from '../manifests/read';

/** It is asked before anything of a file of manifests is evaluated. `read` gives the very bytes that are parsed. */
export interface ManifestGuard {
  /** Whether the file may be parsed. */
  allows(context: Context, file: string, read: () => Buffer): Promise<boolean>;
  /** Fails unless the file may define this type. */
  check(context: Context, type: string, file: string, read: () => Buffer): Promise<void>;
}

/** The discover extension that found a manifest. */
interface Origin {
  readonly extension: string;
  /** The manifest itself, where it was given in place of a path. The file is then the extension's. */
  readonly content?: string;
}

const unescape = (_: string, code: string): string => String.fromCharCode(parseInt(code, 16));

const MOST_KEPT = 1000;
/** A host or a server reads the same files for every command. */
const kept = new Map<string, { readonly text: string; readonly manifests: readonly Manifest[] }>();

async function parseFile(file: string, form: FileForm, text: string): Promise<readonly Manifest[]> {
  const known = kept.get(file);
  if (known?.text === text) return known.manifests;
  const manifests = readManifests(await parseData(text, file), form, file);
  if (kept.size >= MOST_KEPT) kept.clear();
  kept.set(file, { text, manifests });
  return manifests;
}

/** A file of manifests that is parsed only when it may hold what is being looked for. */
export class ManifestFile {
  /** Why it could not be loaded, once that has been tried. */
  faults: readonly Diagnostic[] = [];
  #bytes: Buffer | undefined;
  #text: string | undefined;
  #searchable: string | undefined;
  #loaded: Promise<Manifest[]> | undefined;

  constructor(
    readonly file: string,
    readonly form: FileForm,
    private readonly origin?: Origin,
  ) {}

  /** Whether the file holds a word, given in lower case. One that cannot be read holds none. */
  mentions(word: string): boolean {
    try {
      this.#searchable ??= this.#read()
        .replace(/\\u([\da-f]{4})/gi, unescape)
        .toLowerCase();
    } catch {
      this.#searchable = ''; // A listing loads every file, and says what is wrong.
    }
    return this.#searchable.includes(word);
  }

  /** Its manifests whose condition holds. A file that cannot be loaded has none. */
  load(context: Context, guard: ManifestGuard): Promise<Manifest[]> {
    return (this.#loaded ??= this.#parse(context, guard).catch((error: unknown) => {
      this.#skip(context, error);
      return [];
    }));
  }

  #skip(context: Context, error: unknown): void {
    const faults = diagnosticsOf(error);
    this.faults = [...this.faults, ...faults];
    const finder = this.origin ? `, from the extension '${this.origin.extension}'` : '';
    context.tracer.info(`Skipped ${this.file}${finder}. ${faults.map(formatDiagnostic).join('\n')}`);
  }

  readonly #readBytes = (): Buffer => (this.#bytes ??= readBytes(this.file));

  #read(): string {
    this.#text ??= this.origin?.content;
    // Opening a pipe would wait for a writer.
    if (this.#text === undefined && fs.statSync(this.file, { throwIfNoEntry: false })?.isFIFO()) return '';
    return (this.#text ??= decodeText(this.#readBytes()));
  }

  async #parse(context: Context, guard: ManifestGuard): Promise<Manifest[]> {
    const { file, form } = this;
    if (!(await guard.allows(context, file, this.#readBytes))) return [];
    const manifests =
      this.origin?.content === undefined
        ? await parseFile(file, form, this.#read())
        : readManifests(await parseData(this.#read(), `output of ${file}`), form, file);
    const allowed: Manifest[] = [];
    for (const manifest of manifests) {
      await guard.check(context, manifest.type, file, this.#readBytes).then(
        () => allowed.push(manifest),
        (error: unknown) => this.#skip(context, error),
      );
    }
    return admitManifests(context, allowed);
  }
}
