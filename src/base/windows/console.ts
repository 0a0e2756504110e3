// PowerShell and most tools read and write their pipes in the code pages of their console, which are seldom UTF-8.
import { spawn } from 'node:child_process';
import type { Machine } from '../context/machine';
import { windowsProgram } from '../system/paths';
import { check, CloseHandle, declare } from './api';

const GetInputPage = declare('kernel32', 'uint32_t GetConsoleCP()');
const GetOutputPage = declare('kernel32', 'uint32_t GetConsoleOutputCP()');
const SetInputPage = declare('kernel32', 'int SetConsoleCP(uint32_t)');
const SetOutputPage = declare('kernel32', 'int SetConsoleOutputCP(uint32_t)');
const AttachConsole = declare('kernel32', 'int AttachConsole(uint32_t)');
const GetConsoleWindow = declare('kernel32', 'intptr_t GetConsoleWindow()');
const Sleep = declare('kernel32', 'void Sleep(uint32_t)');
const CreateEvent = declare('kernel32', 'intptr_t CreateEventW(void *, int, int, str16)');
const OpenEvent = declare('kernel32', 'intptr_t OpenEventW(uint32_t, int, str16)');

const UTF8 = 65001;
const [ATTEMPTS, PAUSE_MS] = [1000, 10];
const SYNCHRONIZE = 0x100000;

let original: readonly [input: number, output: number] | undefined;

/** A console that we made ourselves would open a window, so we join the hidden one of a child, which then ends. */
function joinHiddenConsole(machine: Machine): number {
  const holder = spawn(windowsProgram(machine, 'cmd.exe'), ['/d'], {
    windowsHide: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  holder.on('error', () => undefined);
  for (let attempt = 0; holder.pid && attempt < ATTEMPTS && !AttachConsole(holder.pid); attempt++) Sleep(PAUSE_MS);
  holder.kill();
  return GetInputPage();
}

/** Has our console, which children share, use UTF-8. What it gives puts the code pages back. */
export function useUtf8Console(machine: Machine): () => void {
  const summary = 'Cannot set the console to UTF-8';
  // Without one, each child would open its own.
  if (GetInputPage() === 0) check(joinHiddenConsole(machine), summary);
  // The event lasts while any run in this console holds it, so that none has the pages changed under its child.
  const name = `dsc-bridge-utf8-${GetConsoleWindow()}`;
  const held = CreateEvent(null, 0, 0, name);
  const pages = [GetInputPage(), GetOutputPage()] as const;
  if (pages.some((page) => page !== UTF8)) {
    original = pages;
    check(SetInputPage(UTF8) && SetOutputPage(UTF8), summary);
  }
  return () => {
    CloseHandle(held);
    const other = OpenEvent(SYNCHRONIZE, 0, name);
    if (other !== 0) CloseHandle(other);
    else if (original) {
      SetInputPage(original[0]);
      SetOutputPage(original[1]);
      original = undefined;
    }
  };
}
