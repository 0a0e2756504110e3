import { type Context, warnOfInstance } from '../../base/context';
import { failure, warningAt } from '../../base/diagnostics';
import { isInteger, isObject, toObject, type Json } from '../../base/json';
import type { StderrListener } from '../../base/process/programs';
import { launch } from '../../resources/commands/launch';
import type { InProcessMethods } from '../../resources/operations/in-process';
import type { Input } from '../../resources/resource';
import { startingDirectory } from '../../base/system/paths';

const TYPE = 'Microsoft.DSC.Transitional/RunCommandOnSet';

const KEPT_LINES = 10;
const KEPT_COLUMNS = 500;

interface Command {
  readonly executable: string;
  readonly args?: readonly string[];
  readonly exitCode: number;
}

function readCommand(input: Input): Command {
  const [executable, args, exitCode] = ['executable', 'arguments', 'exitCode'].map((key) =>
    isObject(input) ? input.get(key) : undefined,
  );
  if (typeof executable !== 'string') throw failure('Missing input', `${TYPE} needs the property 'executable'.`);
  return {
    executable,
    args: Array.isArray(args) ? args.filter((each) => typeof each === 'string') : undefined,
    exitCode: isInteger(exitCode) ? Number(exitCode) : 0,
  };
}

const toState = ({ executable, args, exitCode }: Command): Json =>
  toObject({ executable, arguments: args, exitCode: exitCode || undefined });

/** For reading, not for a shell. */
const showCommand = ({ executable, args = [] }: Command): string =>
  [executable, ...args].map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : JSON.stringify(word))).join(' ');

/** A condition is the way to make it idempotent, so one that has any is not warned of. */
function warnOfRepeating({ instance, tracer }: Context): void {
  const warning = warningAt(
    `${TYPE} is not idempotent`,
    'it runs its command on every set, unless it has a condition.',
  );
  if (!instance?.isConditional && tracer.isNews(warning)) tracer.report(warning);
}

async function run(context: Context, { executable, args = [] }: Command): Promise<{ code: number; said: string }> {
  const subject = `The command of ${TYPE}`;
  const lastLines: string[] = [];
  const onStderrLine: StderrListener = (line, pid) => {
    context.tracer.trace(`PID ${pid}: ${line}`);
    // It is redacted before it is cut, which could leave half a secret.
    if (line.trim() !== '') lastLines.push(context.secrets.redactText(line).slice(0, KEPT_COLUMNS));
    if (lastLines.length > KEPT_LINES) lastLines.shift();
  };
  const given = { subject, executable, args, directory: startingDirectory(context), ignoresStdout: true, onStderrLine };
  const { code, signal } = await launch(context, given);
  if (code === null)
    throw failure(`${subject} failed`, `it was ended by the signal ${signal ?? 'of another program'}.`);
  return { code, said: lastLines.length > 0 ? ` Its stderr ends:\n  ${lastLines.join('\n  ')}` : '' };
}

export const RUN_COMMAND_ON_SET: InProcessMethods = {
  get: (_context, input) => toState(readCommand(input)),
  whatIf(context, input) {
    const command = readCommand(input);
    warnOfRepeating(context);
    return { state: input ?? null, names: null, effect: { kind: 'runs', message: `Command: ${showCommand(command)}` } };
  },
  async set(context, input) {
    const command = readCommand(input);
    warnOfRepeating(context);
    const { code, said } = await run(context, command);
    const state = toState({ ...command, exitCode: code });
    const message = `Command: ${showCommand(command)}`;
    if (code === command.exitCode) return { state, names: [], effect: { kind: 'runs', message, leavesNoState: true } };
    const detail = `${command.executable} ended with exit code ${code}, not ${command.exitCode}.${said}`;
    warnOfInstance(context, warningAt('Unexpected exit code', detail));
    return { state, names: ['exitCode'], effect: { kind: 'failed', message: detail } };
  },
  takesMetadata: false,
};
