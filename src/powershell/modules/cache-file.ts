// PSAdapterCache.json is JSON with its head on the first line and one entry on each further line, so that finding
// one type parses one line. A file in any other layout is not ours, and is ignored like one of another version.
import fs from 'node:fs';
import path from 'node:path';
import type { Context } from '../../base/context';
import type { Machine } from '../../base/context/machine';
import { codeOf, messageOf } from '../../base/diagnostics';
import { isUnchanged, takeStamp, writeAtomically, type Stamp } from '../../base/system/files';
import { cacheDirectory } from '../../base/system/paths';
import { findDoubt } from '../../base/system/privacy';
import type { CacheEntry } from './lookups';
import type { Screening } from './screening';

/** Microsoft's adapter, which writes a file of the same name, uses 1 to 3. Raise it when a model would come out differently. */
export const CACHE_SCHEMA_VERSION = 104;

export interface KnownPwsh {
  readonly psHome: string;
  readonly fingerprint: string;
}

const OPENING = `{"CacheSchemaVersion":${CACHE_SCHEMA_VERSION},"Pwsh":`;
const MODULES = ',"Modules":{';
const CLOSING = '\n}}\n';

export const cacheFileOf = (machine: Machine): string => path.join(cacheDirectory(machine), 'PSAdapterCache.json');

/** A host or a server reads the same cache for every command. */
let last: { readonly stamp: Stamp | undefined; readonly bytes: Buffer } | undefined;

/** The bytes of a cache that can be used, or the reason why there is none. */
function readUsable(file: string): Buffer | string {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(file, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
    const stats = fs.fstatSync(descriptor);
    if (!stats.isFile()) return 'it is not a file';
    const doubt = findDoubt(file, stats) ?? findDoubt(path.dirname(file));
    if (doubt !== undefined) return `another user could have written it (${doubt})`;
    if (!last || !isUnchanged(last.stamp, stats))
      last = { stamp: takeStamp(stats), bytes: fs.readFileSync(descriptor) };
    const { bytes } = last;
    if (bytes.toString('utf8', 0, OPENING.length) !== OPENING) return 'it is of an incompatible version';
    return bytes.toString('utf8', bytes.length - CLOSING.length) === CLOSING ? bytes : 'it is cut short';
  } catch (error) {
    return codeOf(error) === 'ENOENT' ? 'the file was not found' : messageOf(error);
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

function parseOrSkip(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The cache as it was on disk at one moment. */
export class CacheFile {
  readonly pwsh: Readonly<Record<string, KnownPwsh>>;
  /** Why it is taken to be empty, if it is. */
  readonly unusable?: string;
  private readonly bytes: Buffer;
  private lines?: Map<string, Buffer>;
  private hasSearched = false;

  constructor(readonly file: string) {
    const content = readUsable(file);
    if (typeof content === 'string') this.unusable = content;
    this.bytes = typeof content === 'string' ? Buffer.alloc(0) : content;
    const head = this.bytes.toString('utf8', OPENING.length, this.bytes.indexOf('\n') - MODULES.length);
    this.pwsh = (parseOrSkip(head) ?? {}) as Record<string, KnownPwsh>;
  }

  /** Each entry as JSON: that of a model by the path of its manifest, and a screening by the path of its folder. */
  get entries(): ReadonlyMap<string, Buffer> {
    if (this.lines) return this.lines;
    const { bytes } = this;
    this.lines = new Map();
    for (let start = bytes.indexOf(10) + 1; bytes[start] === 0x22; start = bytes.indexOf(10, start) + 1) {
      const value = bytes.indexOf('":{"', start) + 2;
      const key = parseOrSkip(bytes.toString('utf8', start, value - 1));
      if (typeof key === 'string') this.lines.set(key, this.cutValue(value));
    }
    return this.lines;
  }

  private cutValue(start: number): Buffer {
    const end = this.bytes.indexOf(10, start);
    return this.bytes.subarray(start, this.bytes[end - 1] === 0x2c ? end - 1 : end);
  }

  private search(file: string): Buffer | undefined {
    // One search is quicker than finding every line, and many searches are slower.
    if (this.hasSearched) return this.entries.get(file);
    this.hasSearched = true;
    const key = Buffer.from(`\n${JSON.stringify(file)}:`);
    const at = this.bytes.indexOf(key);
    return at < 0 ? undefined : this.cutValue(at + key.length);
  }

  get(file: string): CacheEntry | undefined {
    const json = this.search(file);
    const entry =
      json && (parseOrSkip(json.toString()) as { model?: Partial<CacheEntry['model']>; lookups?: unknown } | undefined);
    const isWhole =
      entry?.model?.path === file && entry.model.files?.[file] !== undefined && Array.isArray(entry.lookups);
    return isWhole ? (entry as CacheEntry) : undefined;
  }

  getScreening(folder: string): Screening | undefined {
    const entry = parseOrSkip(this.search(folder)?.toString() ?? '{}') as Partial<Screening> | undefined;
    return typeof entry?.mayHoldResources === 'boolean' && entry.files ? (entry as Screening) : undefined;
  }
}

export interface CacheChanges {
  readonly modules: ReadonlyMap<string, CacheEntry | Screening>;
  readonly pwsh: Readonly<Record<string, KnownPwsh>>;
}

/** Adds to what is on disk now, which another process may have written, and drops what no longer exists. */
export function saveCache(context: Context, changes: CacheChanges): void {
  const current = new CacheFile(cacheFileOf(context));
  const entries = new Map<string, string>();
  for (const [file, json] of current.entries) if (fs.existsSync(file)) entries.set(file, json.toString());
  for (const [file, entry] of changes.modules) entries.set(file, JSON.stringify(entry));
  const pwsh = Object.entries({ ...current.pwsh, ...changes.pwsh }).filter(([file]) => fs.existsSync(file));
  const lines = Array.from(entries, ([file, json]) => `\n${JSON.stringify(file)}:${json}`);
  try {
    const doubt = findDoubt(path.dirname(current.file));
    if (doubt !== undefined) throw new Error(`another user can write to its folder (${doubt})`);
    writeAtomically(
      current.file,
      OPENING + JSON.stringify(Object.fromEntries(pwsh)) + MODULES + lines.join() + CLOSING,
      0o600,
    );
  } catch (error) {
    context.tracer.info(`The module cache ${current.file} cannot be written: ${messageOf(error)}`);
  }
}
