// The way to the calls of Windows that Node lacks. Nothing is loaded before the first call, so no other system meets koffi.
import path from 'node:path';
import { DscError, errorAt, failure, messageOf } from '../diagnostics';
import { PACKAGE_ROOT } from '../system/paths';

type Koffi = typeof import('koffi');

/** In prototypes it is `intptr_t`, so that an invalid one is -1. */
export type Handle = number;

let loaded: { readonly koffi: Koffi; readonly lastError: () => number } | undefined;

function load(): NonNullable<typeof loaded> {
  if (loaded) return loaded;
  try {
    const { createRequire } = process.getBuiltinModule('node:module');
    const koffi = createRequire(path.join(PACKAGE_ROOT, 'package.json'))('koffi') as Koffi;
    return (loaded = { koffi, lastError: koffi.load('kernel32.dll').func('uint32_t __stdcall GetLastError()') });
  } catch (error) {
    const remedy = 'Install dsc-bridge again on this machine, without --omit=optional.';
    throw failure(
      'Cannot ask Windows',
      `the package koffi does not load. ${remedy} (${messageOf(error).split('\n', 1).join()})`,
    );
  }
}

export const koffi = (): Koffi => load().koffi;

export function canAskWindows(): boolean {
  try {
    return Boolean(load());
  } catch {
    return false;
  }
}

/** The code that the last call left. */
export const lastError = (): number => load().lastError();

export interface Call {
  (...args: unknown[]): number;
  /** Makes the call on another thread. */
  inBackground(...args: unknown[]): Promise<number>;
}

/** A function of a DLL, by its C prototype. With no DLL it is one of Node's own. */
export function declare(library: string | null, prototype: string): Call {
  let bound: import('koffi').KoffiFunc<(...args: unknown[]) => number> | undefined;
  const convention = library === null ? ' ' : ' __stdcall ';
  const bind = (): NonNullable<typeof bound> =>
    (bound ??= koffi()
      .load(library && `${library}.dll`)
      .func(prototype.replace(' ', convention)));
  const inBackground = (...args: unknown[]): Promise<number> =>
    new Promise((resolve, reject) => {
      bind().async(...args, (error: Error | null, result: number) => (error ? reject(error) : resolve(result)));
    });
  return Object.assign((...args: unknown[]) => bind()(...args), { inBackground });
}

export const CloseHandle = declare('kernel32', 'int CloseHandle(intptr_t)');
export const CreateFile = declare(
  'kernel32',
  'intptr_t CreateFileW(str16, uint32_t, uint32_t, void *, uint32_t, uint32_t, intptr_t)',
);
const LocalFree = declare('kernel32', 'intptr_t LocalFree(void *)');
const FormatMessage = declare(
  'kernel32',
  'uint32_t FormatMessageW(uint32_t, void *, uint32_t, uint32_t, void *, uint32_t, void *)',
);

const FROM_SYSTEM_WITHOUT_INSERTS = 0x1200;

function describeCode(code: number): string {
  const text = Buffer.alloc(2048);
  const length = FormatMessage(FROM_SYSTEM_WITHOUT_INSERTS, null, code, 0, text, text.length / 2, null);
  return `${text.toString('utf16le', 0, 2 * length).trim()} (Windows error ${code})`.trim();
}

export class WindowsError extends DscError {
  constructor(
    summary: string,
    readonly code: number = lastError(),
  ) {
    super([errorAt(summary, describeCode(code))]);
  }
}

/** Passes on the result of a call that gives 0 or an invalid handle when it fails. */
export function check(result: number, summary: string): number {
  if (result === 0 || result === -1) throw new WindowsError(summary);
  return result;
}

/** What a call puts in an `_Out_` parameter. */
export function receive(call: (place: number[]) => unknown): number {
  const place: [number] = [0];
  call(place);
  return place[0];
}

export function withHandle<Result>(handle: Handle, use: (handle: Handle) => Result): Result {
  try {
    return use(handle);
  } finally {
    CloseHandle(handle);
  }
}

/** Uses memory that a call has allocated for us, and frees it. */
export function withMemory<Result>(
  allocate: (place: unknown[]) => unknown,
  use: (pointer: bigint) => Result,
  free: Call = LocalFree,
): Result {
  const place: (bigint | null)[] = [null];
  allocate(place);
  try {
    return use(place[0] ?? 0n);
  } finally {
    free(place[0]);
  }
}

export const receiveText = (allocate: (place: unknown[]) => unknown): string =>
  withMemory(allocate, (pointer) => koffi().decode.string16(pointer));

/** A structure, by the C types of its fields. Those that `values` leaves out are zero. */
export function packStructure(
  fields: Readonly<Record<string, string>>,
  values: (size: number) => Readonly<Record<string, unknown>>,
): Buffer {
  const type = koffi().struct(fields);
  const bytes = Buffer.alloc(type.size);
  koffi().encode(bytes, type, values(type.size));
  return bytes;
}
