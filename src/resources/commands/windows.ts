import fs from 'node:fs';
import path from 'node:path';
import { failure } from '../../base/diagnostics';
import { readVariable, type Machine } from '../../base/machine';
import type { ProgramRequest } from '../../base/programs';

export type CommandLine = Pick<ProgramRequest, 'file' | 'args' | 'verbatim'>;

/** The script that a launcher written by npm gives to Node. */
function findNodeScript(launcher: string, text: string): string | undefined {
  const runsNode = /SET "_prog=node"|"%~dp0\\node\.exe"/i.test(text);
  const script = /(?:"%_prog%"|node(?:\.exe")?) +"(?:%dp0%|%~dp0)\\([^"%]+)" %\*/i.exec(text)?.[1];
  return runsNode && script ? path.win32.resolve(path.win32.dirname(launcher), script) : undefined;
}

/** In quotes cmd.exe takes all literally but `"`, which is doubled, and `%`, which an empty expansion breaks up. */
function quoteForBatch(arg: string): string {
  const escaped = arg.replace(/(\\*)("|$)/g, (_, slashes: string, quote: string) => slashes + slashes + quote + quote);
  return `"${escaped.replaceAll('%', '%%cd:~,%')}"`;
}

/**
 * How to start a program. Windows runs a batch file only through cmd.exe, which reads arguments as commands, so
 * npm's launchers are passed over for the script behind them, and other arguments are quoted against it.
 */
export function toCommandLine(
  machine: Machine,
  file: string,
  args: readonly string[],
  readText: (file: string) => string = (batch) => fs.readFileSync(batch, 'utf8'),
): CommandLine {
  if (machine.platform !== 'win32' || !/\.(cmd|bat)$/i.test(file)) return { file, args };
  const script = findNodeScript(file, readText(file));
  if (script !== undefined) return { file: process.execPath, args: [script, ...args] };
  if (args.some((arg) => /[\r\n]/.test(arg))) {
    throw failure(`Cannot start ${file}`, 'an argument holds a line break, which a batch file cannot be given.');
  }
  const shell = path.win32.join(readVariable(machine, 'SystemRoot') ?? 'C:\\Windows', 'System32', 'cmd.exe');
  const line = [file, ...args].map(quoteForBatch).join(' ');
  return { file: shell, args: ['/d', '/e:on', '/v:off', '/s', '/c', `"${line}"`], verbatim: true };
}
