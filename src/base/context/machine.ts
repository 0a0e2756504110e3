import path from 'node:path';
import type { LockedModules } from './origin';

export type Environment = Readonly<Record<string, string | undefined>>;

/** Where a command runs. It travels as a value: the host serves many callers, and Windows must be testable anywhere. */
export interface Machine {
  readonly platform: NodeJS.Platform;
  readonly env: Environment;
  readonly cwd: string;
  /** The caller's umask, where the process that runs the command has another, as the host does. */
  readonly umask?: number;
  /** The process that was started for this one command. A call of the library or the server has none. */
  readonly pid?: number;
  /** The whole module path, where an instance gives one. Unlike to `PSModulePath`, pwsh's own folders are not added. */
  readonly replacedModulePath?: readonly string[];
  /** The modules of the lock beside the document that is being run. */
  readonly lock?: LockedModules;
}

export const pathsOf = ({ platform }: Pick<Machine, 'platform'>): path.PlatformPath =>
  platform === 'win32' ? path.win32 : path.posix;

type Variables = Pick<Machine, 'platform' | 'env'>;

/** The name under which a variable is stored. Windows ignores case. */
function spell({ platform, env }: Variables, name: string): string {
  if (platform !== 'win32') return name;
  return Object.keys(env).find((key) => key.toUpperCase() === name.toUpperCase()) ?? name;
}

export function readVariable(machine: Variables, name: string): string | undefined {
  const key = spell(machine, name);
  return Object.hasOwn(machine.env, key) ? machine.env[key] : undefined;
}

/** A copy with these variables set, or removed where the value is `undefined`. */
export function withVariables<T extends Variables>(machine: T, changes: Environment): T {
  const spelt = Object.entries(changes).map(([name, value]) => [spell(machine, name), value] as const);
  return { ...machine, env: { ...machine.env, ...Object.fromEntries(spelt) } };
}

/** Expands `%NAME%` as Windows does, and .NET on every system. After a name that is not set, its last `%` may start another. */
export function expandVariables(machine: Variables, text = ''): string {
  const [, before, name = '', after] = /^([^%]*)%([^%]*)%(.*)$/s.exec(text) ?? [];
  if (before === undefined) return text;
  const value = readVariable(machine, name);
  return (
    before +
    (value === undefined
      ? `%${name}${expandVariables(machine, `%${after ?? ''}`)}`
      : value + expandVariables(machine, after))
  );
}

/** The folders of a list such as `PATH`. */
export function splitPathList(machine: Pick<Machine, 'platform'>, list: string | undefined): string[] {
  const folders = (list ?? '').split(pathsOf(machine).delimiter);
  return folders.map((each) => (machine.platform === 'win32' ? each.replace(/^"(.*)"$/, '$1') : each)).filter(Boolean);
}

/** This process's own platform, variables and working directory, for an entry point to hand down. */
export function currentMachine(): Machine {
  // eslint-disable-next-line no-restricted-properties -- This is where they become values.
  return { platform: process.platform, env: { ...process.env }, cwd: process.cwd() };
}
