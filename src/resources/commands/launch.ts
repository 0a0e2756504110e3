import fs from 'node:fs';
import type { Context } from '../../base/context';
import { failure, type DscError } from '../../base/diagnostics';
import { pathsOf, withVariables, type Environment } from '../../base/machine';
import { MOST_OUTPUT_BYTES, type ProgramResult, type ProgramRunner, type StderrListener } from '../../base/programs';
import { withSearchPath } from '../discovery/search-path';
import { findExecutable } from './executable';
import { toCommandLine } from './windows';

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
  readonly oneOf?: number;
  readonly onStderrLine: StderrListener;
}

const START_ERRORS: Readonly<Record<string, string>> = {
  E2BIG: 'its arguments or variables are larger than the system allows. Give a large input on stdin',
  EACCES: 'permission is denied',
  ENOENT: 'the interpreter that its first line names, or its working directory, does not exist',
  ERR_INVALID_ARG_VALUE: 'an argument or a variable holds a NUL character',
};

function describeMissing(context: Context, { executable, directory }: Launch): string {
  const beside = pathsOf(context).resolve(directory, executable);
  if (fs.existsSync(beside)) return `${beside} is not an executable file.`;
  const isName = pathsOf(context).basename(executable) === executable;
  return `executable '${executable}' not found ${isName ? `on PATH or in ${directory}` : `at ${beside}`}.`;
}

function describeStop(context: Context, subject: string, why: NonNullable<ProgramResult['stopped']>): DscError {
  if (why === 'interrupted') return failure(`${subject} was interrupted`, undefined, { kind: 'interrupted' });
  const passed =
    why === 'flood'
      ? `it printed more than the limit of ${MOST_OUTPUT_BYTES / 2 ** 20} MiB.`
      : `it timed out at the time limit of ${context.settings.timeoutSeconds ?? 0} s.`;
  return failure(`${subject} was stopped`, passed);
}

let ownRunner: ProgramRunner | undefined;

/** Finds a program and runs it to its end, whatever its exit code. It fails if the program cannot start or is stopped. */
export async function launch(caller: Context, given: Launch): Promise<ProgramResult> {
  const { subject, executable, directory, variables, stdin, ignoresStdout, oneOf } = given;
  const context = withSearchPath(caller);
  const file = findExecutable(context, executable, directory);
  if (file === undefined) throw failure(`${subject} cannot start`, describeMissing(context, given));
  const request = {
    env: variables ? withVariables(context, variables).env : context.env,
    cwd: directory,
    stdin,
    ignoresStdout,
    oneOf,
    timeoutSeconds: context.settings.timeoutSeconds,
    ...toCommandLine(context, file, given.args),
  };
  const run = context.runProgram ?? (ownRunner ??= (await import('../../base/run-program')).runProgram);
  const result = await run(context, request, given.onStderrLine, context.signal);
  if (result.stopped) throw describeStop(context, subject, result.stopped);
  // Ctrl-C reaches the whole group, and may end the program before we hear of it.
  if (context.signal.aborted && result.code !== 0) throw describeStop(context, subject, 'interrupted');
  if (result.startError === undefined) return result;
  throw failure(`${subject} cannot start ${file}`, `${START_ERRORS[result.startError] ?? result.startError}.`);
}
