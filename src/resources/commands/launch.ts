import fs from 'node:fs';
import path from 'node:path';
import type { Context } from '../../base/context';
import { pathsOf, withVariables, type Environment, type Machine } from '../../base/context/machine';
import { DscError, errorAt, failure } from '../../base/diagnostics';
import {
  MOST_OUTPUT_BYTES,
  type ProgramRequest,
  type ProgramResult,
  type StderrListener,
} from '../../base/process/programs';
import { findExecutable, withSearchPath } from '../discovery/search-path';
import { TimeLimitError } from '../../base/process/timers';
import { describeSurvivors } from '../../base/process/tree';
import { findProgram } from '../../base/process/which';
import { IS_STANDALONE } from '../../base/system/paths';
import { UnstartedError } from '../operations/changes';

const refuseStart = (summary: string, detail: string): DscError => new UnstartedError([errorAt(summary, detail)]);

/** The script that a launcher written by npm gives to Node. */
function findNodeScript(launcher: string, text: string): string | undefined {
  const runsNode = /SET "_prog=node"|"%~dp0\\node\.exe"/i.test(text);
  const script = /(?:"%_prog%"|node(?:\.exe")?) +"(?:%dp0%|%~dp0)\\([^"%]+)" %\*/i.exec(text)?.[1];
  return runsNode && script ? path.win32.resolve(path.win32.dirname(launcher), script) : undefined;
}

/** Windows runs a batch file through cmd.exe, which cannot pass on a line break. npm's launchers are spared that. */
export function toCommandLine(
  machine: Machine,
  file: string,
  args: readonly string[],
  readText: (file: string) => string = (batch) => fs.readFileSync(batch, 'utf8'),
): Pick<ProgramRequest, 'file' | 'args'> {
  if (machine.platform !== 'win32' || !/\.(cmd|bat)$/i.test(file)) return { file, args };
  const script = findNodeScript(file, readText(file));
  // The program of an archive runs no other script.
  const node = IS_STANDALONE ? findProgram(machine, 'node.exe') : process.execPath;
  if (script !== undefined && node !== undefined) return { file: node, args: [script, ...args] };
  if (!args.some((arg) => /[\r\n]/.test(arg))) return { file, args };
  throw refuseStart(`Cannot start ${file}`, 'an argument holds a line break, which a batch file cannot be given.');
}

export interface Launch {
  /** What is being run, to start a message with: "The get of 'Owner/Name'". */
  readonly subject: string;
  readonly executable: string;
  readonly args: readonly string[];
  /** The working directory, where the executable may also lie. */
  readonly directory: string;
  readonly variables?: Environment;
  readonly stdin?: string;
  readonly ignoresStdout?: boolean;
  readonly onStderrLine: StderrListener;
}

const TOO_LARGE = 'its arguments or variables are larger than the system allows. Give a large input on stdin';

const START_ERRORS: Readonly<Record<string, string>> = {
  E2BIG: TOO_LARGE,
  ENAMETOOLONG: TOO_LARGE,
  EACCES: 'permission is denied',
  ENOENT: 'the interpreter that its first line names, or its working directory, does not exist',
};

function describeMissing(context: Context, { executable, directory }: Launch): string {
  const beside = pathsOf(context).resolve(directory, executable);
  if (fs.existsSync(beside)) return `${beside} is not an executable file.`;
  const isName = pathsOf(context).basename(executable) === executable;
  return `executable '${executable}' not found ${isName ? `on PATH or in ${directory}` : `at ${beside}`}.`;
}

function describeStop(
  context: Context,
  subject: string,
  { stopped: why = 'interrupted', killFault }: ProgramResult,
): DscError {
  const survivors = describeSurvivors(killFault);
  if (why === 'interrupted') {
    return failure(`${subject} was interrupted`, survivors.trim() || undefined, { kind: 'interrupted' });
  }
  const passed =
    why === 'flood'
      ? `it printed more than the limit of ${MOST_OUTPUT_BYTES / 2 ** 20} MiB.`
      : `it timed out at the time limit of ${context.settings.timeoutSeconds ?? 0} s.`;
  return new (why === 'flood' ? DscError : TimeLimitError)([errorAt(`${subject} was stopped`, passed + survivors)]);
}

/** Finds a program and runs it to its end, whatever its exit code. It fails if the program cannot start or is stopped. */
export async function launch(caller: Context, given: Launch): Promise<ProgramResult> {
  const { subject, executable, directory, variables, stdin, ignoresStdout } = given;
  const context = withSearchPath(caller);
  const file = findExecutable(context, executable, directory);
  if (file === undefined) throw refuseStart(`${subject} cannot start`, describeMissing(context, given));
  const request = {
    env: variables ? withVariables(context, variables).env : context.env,
    cwd: directory,
    stdin,
    ignoresStdout,
    timeoutSeconds: context.settings.timeoutSeconds,
    ...toCommandLine(context, file, given.args),
  };
  if ([...request.args, ...Object.entries(request.env).flat()].some((text) => text?.includes('\0'))) {
    throw refuseStart(`${subject} cannot start ${file}`, 'an argument or a variable holds a NUL character.');
  }
  const run = context.runProgram ?? (await import('../../base/process/run-program')).runProgram;
  const result = await run(context, request, given.onStderrLine, context.signal);
  // Ctrl-C reaches the whole group, and may end the program before we hear of it.
  if (result.stopped ?? (context.signal.aborted && result.code !== 0)) throw describeStop(context, subject, result);
  if (result.startError === undefined) return result;
  throw refuseStart(`${subject} cannot start ${file}`, `${START_ERRORS[result.startError] ?? result.startError}.`);
}
