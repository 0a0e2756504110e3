// The C library's calls for starting a process, through the optional package koffi.

/** These numbers are those of Linux on x64 and arm64, with glibc and musl alike. */
export const C = {
  AF_UNIX: 1,
  SOCK_STREAM: 1,
  SOCK_CLOEXEC: 0x80000,
  POSIX_SPAWN_SETSIGDEF: 4,
  POSIX_SPAWN_SETSIGMASK: 8,
  WNOHANG: 1,
} as const;

/** Room for any of the structures that only the C library looks into. The largest takes 336 bytes. */
export const allocate = (fill = 0): Buffer => Buffer.alloc(512, fill);

type Strings = readonly (string | null)[];

export interface Libc {
  socketpair(domain: number, type: number, protocol: number, pair: Int32Array): number;
  waitpid(pid: number, status: Int32Array, options: number): number;
  posix_spawn(
    pid: Int32Array,
    file: string,
    actions: Buffer | null,
    attrs: Buffer,
    argv: Strings,
    env: Strings,
  ): number;
  posix_spawnattr_init(attrs: Buffer): number;
  posix_spawnattr_setflags(attrs: Buffer, flags: number): number;
  posix_spawnattr_setsigdefault(attrs: Buffer, signals: Buffer): number;
  posix_spawnattr_setsigmask(attrs: Buffer, signals: Buffer): number;
  posix_spawn_file_actions_init(actions: Buffer): number;
  posix_spawn_file_actions_destroy(actions: Buffer): number;
  posix_spawn_file_actions_adddup2(actions: Buffer, from: number, to: number): number;
  posix_spawn_file_actions_addopen(actions: Buffer, to: number, file: string, flags: number, mode: number): number;
  posix_spawn_file_actions_addchdir_np(actions: Buffer, directory: string): number;
}

const PARAMETERS: Readonly<Record<keyof Libc, string>> = {
  socketpair: 'int, int, int, void *',
  waitpid: 'int, void *, int',
  posix_spawn: 'void *, const char *, void *, void *, const char **, const char **',
  posix_spawnattr_init: 'void *',
  posix_spawnattr_setflags: 'void *, short',
  posix_spawnattr_setsigdefault: 'void *, void *',
  posix_spawnattr_setsigmask: 'void *, void *',
  posix_spawn_file_actions_init: 'void *',
  posix_spawn_file_actions_destroy: 'void *',
  posix_spawn_file_actions_adddup2: 'void *, int, int',
  posix_spawn_file_actions_addopen: 'void *, int, const char *, int, unsigned int',
  posix_spawn_file_actions_addchdir_np: 'void *, const char *',
};

/** It gives nothing on another system, without koffi, or where the C library lacks a call, as glibc before 2.29 does. */
export async function loadLibc(): Promise<Libc | undefined> {
  if (process.platform !== 'linux' || !['x64', 'arm64'].includes(process.arch)) return undefined;
  try {
    const library = (await import('koffi')).load(null);
    const calls = Object.entries(PARAMETERS).map(([name, types]) => [name, library.func(`int ${name}(${types})`)]);
    return Object.fromEntries(calls) as Libc;
  } catch {
    return undefined;
  }
}
