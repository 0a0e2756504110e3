import type { Context } from '../../base/context';
import { failure } from '../../base/diagnostics';
import { isInteger, isObject, toObject, type Json } from '../../base/json';
import type { StderrListener } from '../../base/process/programs';
import { launch } from '../../resources/commands/launch';
import type { InProcessMethods } from '../../resources/operations/in-process';
import type { Input } from '../../resources/resource';

const TYPE = 'Microsoft.DSC.Transitional/RunCommandOnSet';

interface Command {
  readonly executable: string;
  readonly args?: readonly string[];
  readonly exitCode: number;
}

function readCommand(context: Context, input: Input): Command {
  context.tracer.warn(`${TYPE} is not idempotent: it runs its command on every set.`);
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

async function run(context: Context, { executable, args = [] }: Command): Promise<number> {
  const subject = `The command of ${TYPE}`;
  const onStderrLine: StderrListener = (line, pid) => context.tracer.trace(`PID ${pid}: ${line}`);
  const given = { subject, executable, args, directory: context.cwd, ignoresStdout: true, onStderrLine };
  const { code, signal } = await launch(context, given);
  if (code === null)
    throw failure(`${subject} failed`, `it was ended by the signal ${signal ?? 'of another program'}.`);
  return code;
}

export const RUN_COMMAND_ON_SET: InProcessMethods = {
  get: (context, input) => toState(readCommand(context, input)),
  async set(context, input) {
    const command = readCommand(context, input);
    const exitCode = await run(context, command);
    return { state: toState({ ...command, exitCode }), names: exitCode === command.exitCode ? [] : ['exitCode'] };
  },
  takesMetadata: false,
};
