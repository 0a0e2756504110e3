import { CloseHandle, declare, receive, type Handle } from './api';

const OpenProcess = declare('kernel32', 'intptr_t OpenProcess(uint32_t, int, uint32_t)');
const DuplicateHandle = declare(
  'kernel32',
  'int DuplicateHandle(intptr_t, intptr_t, intptr_t, _Out_ intptr_t *, uint32_t, int, uint32_t)',
);

const [THIS_PROCESS, SAME_ACCESS] = [-1, 0x2];
const RIGHTS = { identify: 0x1000, query: 0x400, control: 0x1 | 0x100 | 0x400 };

const held = new Map<number, Handle>();

/** Another user's process may not be opened, even by whoever started it. So its first handle serves, until it is let go. */
export function holdProcess(pid: number, handle: Handle): () => void {
  held.set(pid, handle);
  return () => {
    if (held.delete(pid)) CloseHandle(handle);
  };
}

/** It gives 0 where it fails. */
export function openProcess(pid: number, purpose: keyof typeof RIGHTS): Handle {
  const handle = held.get(pid);
  if (handle === undefined) return OpenProcess(RIGHTS[purpose], 0, pid);
  return receive((place) => DuplicateHandle(THIS_PROCESS, handle, THIS_PROCESS, place, 0, 0, SAME_ACCESS));
}
