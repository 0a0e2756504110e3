// What a source folder held when it was first copied. Without MatchSource, what it gains later is left out.
import fs from 'node:fs';
import path from 'node:path';
import { warnOfInstance, type Context } from '../../base/context';
import { messageOf, warningAt } from '../../base/diagnostics';
import { writeAtomically } from '../../base/system/files';
import { cacheDirectory } from '../../base/system/paths';
import { sha256 } from '../../base/system/sha256';
import { keyOf } from './entries';
import type { Request } from './request';

const HEADING = 'dsc-bridge first copy 1';

/** Paths are kept as digests, since one may hold a secret. */
const digest = (text: string): string => sha256(keyOf(text)).slice(0, 32);

export class FirstCopy {
  readonly #file: string;
  readonly #known: ReadonlySet<string> | undefined;
  readonly #met: string[] = [];
  #leftOut = 0;

  /** Where the destination is not there, the copy is a first one again. */
  constructor(
    private readonly context: Context,
    private readonly request: Request,
    isThere: boolean,
  ) {
    const { source, destination, recurse, matchSource } = request;
    const name = digest(JSON.stringify([source?.full, destination.full, recurse]));
    this.#file = path.join(cacheDirectory(context), 'first-copies', name);
    this.#known = isThere && !matchSource ? this.#read() : undefined;
  }

  /** Whether an item, by its path within the source, is to be copied. */
  admits(item: string): boolean {
    if (this.request.matchSource) return true;
    const key = digest(item);
    if (!this.#known) this.#met.push(key);
    else if (!this.#known.has(key)) this.#leftOut++;
    return this.#known?.has(key) ?? true;
  }

  tellOfLeftOut(): void {
    if (this.#leftOut === 0) return;
    const source = this.request.source?.full ?? '';
    this.context.tracer.info(`${source} has ${this.#leftOut} new since its first copy. MatchSource would copy them.`);
  }

  /** For a set that has succeeded. */
  save(): void {
    if (this.#known) return;
    try {
      if (this.request.matchSource) fs.rmSync(this.#file, { force: true });
      else writeAtomically(this.#file, [HEADING, ...this.#met].join('\n'), 0o600);
    } catch (error) {
      const detail = `so what the source gains will be copied too. ${messageOf(error)}`;
      if (!this.request.matchSource) warnOfInstance(this.context, warningAt('Cannot note what was copied', detail));
    }
  }

  #read(): Set<string> | undefined {
    try {
      const [heading, ...keys] = fs.readFileSync(this.#file, 'utf8').split('\n');
      return heading === HEADING ? new Set(keys) : undefined;
    } catch {
      return undefined;
    }
  }
}
