// What the command line of `convert` asks for.
import path from 'node:path';
import type { Context } from '../../../base/context';
import { failure, type DscError } from '../../../base/diagnostics';
import { findFiles, statFile } from '../../../base/system/files';
import { isScript } from '../../../convert';

export interface ConvertFlags {
  readonly out?: string;
  readonly stdout?: boolean;
  readonly node?: string;
  readonly outputFormat: 'yaml' | 'json';
  readonly force?: boolean;
  readonly pins: boolean;
  readonly keepTypes?: boolean;
  readonly report?: string | true;
  readonly secretsOut?: string;
  readonly certificate?: string;
  readonly configuration?: string;
  readonly configurationData?: string;
  readonly parameter?: readonly string[];
  readonly timeout?: number;
}

export const refuse = (summary: string, detail: string): DscError => failure(summary, detail, { kind: 'arguments' });

/** A folder stands for its MOFs, as a compiler leaves them. Windows' shells leave wildcards to the program. */
export async function listSources({ cwd }: Context, given: readonly string[]): Promise<string[]> {
  const files: string[] = [];
  for (const each of given) {
    const full = path.resolve(cwd, each);
    const stats = statFile(full);
    const isPattern = !stats && /[*?]/.test(path.basename(full));
    const found = stats?.isDirectory()
      ? await findFiles(full, '*.mof')
      : isPattern
        ? await findFiles(path.dirname(full), path.basename(full))
        : [full];
    if (found.length === 0)
      throw failure(`Nothing to convert in ${each}`, isPattern ? 'no file fits.' : 'the folder has no MOF.', {
        kind: 'input',
      });
    files.push(...found);
  }
  return [...new Set(files)];
}

/** The texts of each name, in whatever letter case it is repeated. */
export function readParameters({ parameter = [] }: ConvertFlags): Map<string, string[]> {
  const all = new Map<string, string[]>();
  for (const pair of parameter) {
    const [, written, text = ''] = /^(\w+)=([^]*)$/.exec(pair) ?? [];
    if (written === undefined) throw refuse('Invalid --parameter', 'write it as name=value.');
    const name = [...all.keys()].find((each) => each.toLowerCase() === written.toLowerCase()) ?? written;
    all.set(name, [...(all.get(name) ?? []), text]);
  }
  return all;
}

export function checkFlags(flags: ConvertFlags, files: readonly string[]): void {
  if (flags.certificate !== undefined && flags.secretsOut === undefined) {
    throw refuse('--certificate needs --secrets-out', 'a password is never written into a document.');
  }
  const forScripts = {
    '--configuration': flags.configuration,
    '--configuration-data': flags.configurationData,
    '--parameter': flags.parameter,
  };
  const [idle] = Object.entries(forScripts).find(([, value]) => value !== undefined) ?? [];
  if (idle && !files.some(isScript)) throw refuse(`${idle} is for a script`, 'no file is a .ps1.');
}
