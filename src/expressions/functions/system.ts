import { readVariable } from '../../base/context/machine';
import { isObject, type Json } from '../../base/json';
import { findProgram } from '../../base/process/which';
import { quoteName } from '../access';
import { define } from '../definition';
import { fail } from '../errors';
import { BOOLEAN, either, NULL, optional, STRING } from '../kinds';

function needsRestart(restarts: readonly Json[], kind: string, name: string | undefined): boolean {
  if (!['system', 'service', 'process'].includes(kind)) fail("the kind must be 'system', 'service' or 'process'.", 0);
  if (kind === 'system' && name !== undefined) fail("the kind 'system' takes no name.", 1);
  if (kind !== 'system' && name === undefined) fail(`the kind '${kind}' needs a name as argument 2.`);
  return restarts.some((restart) => {
    const target = isObject(restart) ? restart.get(kind) : undefined;
    return target !== undefined && (name === undefined || name === (isObject(target) ? target.get('name') : target));
  });
}

export const SYSTEM_FUNCTIONS = [
  define({
    name: 'envvar',
    category: ['system'],
    usage: 'name',
    description: 'Gives the value of an environment variable.',
    constraints: 'The variable is set.',
    example: "'HOME'",
    takes: [STRING],
    returns: STRING,
    // An instance may ask for the variables to be read again from the registry.
    isLate: ({ context }) => context.platform === 'win32',
    run: ([name], { scope: { context } }) =>
      readVariable(context, name) ??
      fail(`the environment variable ${quoteName(context.secrets, name)} is not set.`, 0, 'Unset variable'),
  }),
  define({
    name: 'systemRoot',
    category: ['system'],
    usage: '',
    description: 'Gives the value of --system-root, or else the root of the system drive.',
    example: '',
    takes: [],
    returns: STRING,
    run: (_, { scope: { systemRoot, context } }) =>
      systemRoot ?? (context.platform === 'win32' ? `${readVariable(context, 'SYSTEMDRIVE') ?? 'C:'}\\` : '/'),
  }),
  define({
    name: 'tryWhich',
    category: ['system'],
    usage: 'program',
    description: 'Gives the full path of a program on PATH, or null.',
    example: "'git'",
    takes: [STRING],
    returns: either(STRING, NULL),
    isLate: () => true,
    run: ([name], { scope }) => findProgram(scope.context, name) ?? null,
  }),
  define({
    name: 'stdout',
    category: ['system'],
    usage: '',
    description: 'Gives what an import extension printed.',
    constraints: "Only in the 'output' of an import extension.",
    example: '',
    takes: [],
    returns: STRING,
    run: (_, { scope }) => scope.stdout ?? fail("it can be used only in the 'output' of an import extension."),
  }),
  define({
    name: 'stateChanged',
    category: ['system'],
    usage: 'id',
    description: 'Tells whether a set changed an instance that has finished, or a test found it drifted.',
    constraints: 'It is false in a get or an export, and for an instance that its condition left out.',
    example: "resourceId('Sample/File', 'settings')",
    takes: [STRING],
    returns: BOOLEAN,
    isLate: ({ run }) => !run,
    run: ([id], { scope }) =>
      scope.run?.stateChanged(id) ??
      fail(`the instance ${quoteName(scope.context.secrets, id)} does not exist, or no set has run for it yet.`, 0),
  }),
  define({
    name: 'restartRequired',
    category: ['system'],
    usage: 'kind, [name]',
    description: 'Tells whether an instance so far has asked to restart the system, a service or a process.',
    constraints: "The kind is 'system' with no name, or 'service' or 'process' with one.",
    example: "'service', 'sshd'",
    takes: [STRING, optional(STRING)],
    returns: BOOLEAN,
    isLate: () => true,
    run: ([kind, name], { scope }) => needsRestart(scope.run?.restarts() ?? [], kind, name),
  }),
];
