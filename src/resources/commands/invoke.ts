import type { Context } from '../../base/context';
import { DscError, errorAt, failure, type Diagnostic } from '../../base/diagnostics';
import type { ProgramResult } from '../../base/process/programs';
import type { Command, Placeholder, PlaceholderKind, ProgramOwner } from '../manifests/model';
import { launch, type Launch } from './launch';
import { readMessage, StderrLog } from './stderr';

/** A program ended with a code that its manifest explains. */
export class ExitCodeError extends DscError {
  constructor(
    diagnostic: Diagnostic,
    readonly exitCode: number,
    /** What the manifest says of the code. */
    readonly meaning: string,
  ) {
    super([diagnostic]);
  }
}

/** What each placeholder stands for. `true` gives its flag alone, and one with no value gives nothing. */
export type Values = Partial<Record<PlaceholderKind, string | true>>;

export interface Invocation extends Pick<Launch, 'stdin' | 'variables' | 'ignoresStdout'> {
  readonly values?: Values;
  /** The type to name in messages, where it is not the manifest's own. */
  readonly type?: string;
  /** Its stdout is a secret, which is noted before anything that the program said is traced. */
  readonly printsSecret?: boolean;
}

function expand({ kind, flag, mandatory, includeQuotes }: Placeholder, values: Values): string[] {
  const value = values[kind];
  if (value === undefined) return kind === 'jsonInputArg' && mandatory ? [flag, ''] : [];
  if (value === true) return [flag];
  const isQuoted = includeQuotes && (kind === 'resourcePathArg' || kind === 'extensionsArg');
  return [...(kind === 'fileArg' && flag === '' ? [] : [flag]), isQuoted ? `"${value}"` : value];
}

export const expandArguments = ({ args }: Command, values: Values): string[] =>
  args.flatMap((arg) => (typeof arg === 'string' ? [arg] : expand(arg, values)));

/** The input is never traced: a password in a plain string is no known secret. */
function traceStart(context: Context, command: Command, values: Values): void {
  const shown = { ...values, jsonInputArg: values.jsonInputArg && '<input>' };
  context.tracer.debug(`Running ${command.executable} ${JSON.stringify(expandArguments(command, shown))}`);
}

function describeExit(owner: ProgramOwner, subject: string, { code, signal }: ProgramResult, log: StderrLog): DscError {
  const summary = `${subject} failed`;
  if (code === null) return failure(summary, `it was ended by ${signal ?? 'a signal'}.${log.describe()}`);
  const exitCode = code | 0;
  const meaning = owner.exitCodes.get(exitCode);
  if (meaning === undefined) return failure(summary, `exit code ${exitCode}.${log.describe()}`);
  return new ExitCodeError(errorAt(summary, `${meaning} (exit code ${exitCode}).${log.describe()}`), exitCode, meaning);
}

/** Runs one of a manifest's commands and gives its stdout. Any exit code but 0 is a failure. */
export async function invoke(
  context: Context,
  owner: ProgramOwner,
  command: Command,
  { values = {}, type = owner.type, printsSecret = false, stdin, variables, ignoresStdout }: Invocation = {},
): Promise<string> {
  const subject = `The ${command.name} of '${type}'`;
  context.lock?.confirm(owner.file);
  if (context.tracer.shows('debug')) traceStart(context, command, values);
  const log = new StderrLog(context);
  const heldBack: [string, number][] = [];
  const result = await launch(context, {
    subject,
    stdin,
    variables,
    ignoresStdout,
    executable: command.executable,
    args: expandArguments(command, values),
    directory: owner.directory,
    onStderrLine: (line, pid) => (printsSecret ? void heldBack.push([line, pid]) : log.add(line, pid)),
  });
  if (printsSecret) context.secrets.add(result.stdout.replace(/\r?\n$/, ''));
  // A vault's chatter may show other secrets too, so only messages are passed on, unless it explains a failure.
  for (const [line, pid] of heldBack) if (result.code !== 0 || readMessage(context, line)) log.add(line, pid);
  if (result.code !== 0) throw describeExit(owner, subject, result, log);
  return result.stdout;
}
