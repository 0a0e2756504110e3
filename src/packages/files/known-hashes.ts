import fs from 'node:fs';
import path from 'node:path';
import type { Context } from '../../base/context';
import { messageOf } from '../../base/diagnostics';
import { writeAtomically } from '../../base/system/files';
import { findDoubt } from '../../base/system/privacy';
import { sha256 } from '../../base/system/sha256';
import { takeFingerprint, takeSettledFingerprint } from '../../powershell/modules/disk';
import { hashFile, type Hasher } from './content';
import { keptFolderOf, pruneKept } from './kept';

const VERSION = 1;

type Files = Record<string, readonly [fingerprint: string, hash: string] | undefined>;

/** Whoever could write it could make any file pass, so one that is not private counts as empty. */
function readKnown(file: string): Files {
  try {
    if (findDoubt(path.dirname(file)) ?? findDoubt(file)) return {};
    const { version, files } = JSON.parse(fs.readFileSync(file, 'utf8')) as { version?: number; files?: Files };
    return version === VERSION ? (files ?? {}) : {};
  } catch {
    return {};
  }
}

/** The hashes that the files below a folder had when they were last found sound, each with the file's fingerprint. */
export class KnownHashes {
  readonly #file: string;
  readonly #known: Files;
  readonly #seen: Files = {};
  #hasNews = false;

  constructor(
    private readonly context: Context,
    private readonly folder: string,
  ) {
    this.#file = path.join(keptFolderOf(context, 'hashes'), `${sha256(folder)}.json`);
    this.#known = readKnown(this.#file);
  }

  /** It reads a file only if its fingerprint has changed. */
  readonly hash: Hasher = (file) => {
    const name = file.slice(this.folder.length);
    let entry = this.#seen[name] ?? this.#known[name];
    if (entry?.[0] !== takeFingerprint(file)) {
      this.context.tracer.trace(`Hashing ${file}`);
      entry = [takeSettledFingerprint(file), hashFile(file)];
      this.#hasNews = true;
    }
    this.#seen[name] = entry;
    return entry[1];
  };

  /** The files below a folder that are new, changed or gone. There are none where it was never found sound. */
  listChanges(folder: string): string[] {
    const prefix = folder.slice(this.folder.length) + path.sep;
    const below = (files: Files): string[] => Object.keys(files).filter((name) => name.startsWith(prefix));
    const names = below(this.#known).length === 0 ? [] : [...new Set([...below(this.#known), ...below(this.#seen)])];
    return names
      .filter((name) => this.#known[name]?.[1] !== this.#seen[name]?.[1])
      .map((name) => name.slice(prefix.length));
  }

  /** Call it when all is sound. */
  async save(): Promise<void> {
    if (!this.#hasNews) return;
    this.#hasNews = false;
    try {
      writeAtomically(this.#file, JSON.stringify({ version: VERSION, files: this.#seen }), 0o600);
      await pruneKept(path.dirname(this.#file));
    } catch (error) {
      this.context.tracer.debug(`The hashes of ${this.folder} are not kept: ${messageOf(error)}`);
    }
  }
}
