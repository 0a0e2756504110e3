import fs from 'node:fs';
import type { Context } from '../../base/context';
import { pathsOf } from '../../base/context/machine';
import { messageOf } from '../../base/diagnostics';
import { writeAtomically } from '../../base/system/files';
import { dscDirectory } from '../../base/system/paths';

function readTable(file: string): Map<string, unknown> {
  try {
    const parsed: unknown = JSON.parse(fs.readFileSync(file, 'utf8'));
    return new Map(typeof parsed === 'object' && !Array.isArray(parsed) ? Object.entries(parsed ?? {}) : []);
  } catch {
    return new Map();
  }
}

const fileOf = (context: Context): string =>
  pathsOf(context).join(dscDirectory(context), 'AdaptedResourcesLookupTable.json');

/** A record of which adapter has which type. It may be out of date, so a type is never found by it. */
export class LookupTable {
  #table: Map<string, unknown> | undefined;

  /** The adapter that had a type when it was last noted. */
  recall(context: Context, type: string): string | undefined {
    const adapter = this.#read(context).get(type.toLowerCase());
    return typeof adapter === 'string' ? adapter : undefined;
  }

  /** Notes that an adapter has these types. Unless `replace` is set, another adapter's claim stands. */
  note(context: Context, adapter: string, types: readonly string[], replace: boolean): void {
    const [file, table] = [fileOf(context), this.#read(context)];
    const keys = types.map((type) => type.toLowerCase());
    const changed = keys.filter((key) => (replace ? table.get(key) !== adapter : !table.has(key)));
    if (changed.length === 0) return;
    for (const key of changed) table.set(key, adapter);
    try {
      writeAtomically(file, JSON.stringify(Object.fromEntries(table)));
      context.tracer.debug(`Noted ${changed.length} adapted types in ${file}`);
    } catch (error) {
      context.tracer.debug(`Cannot write ${file}: ${messageOf(error)}`);
    }
  }

  #read(context: Context): Map<string, unknown> {
    return (this.#table ??= readTable(fileOf(context)));
  }
}
