// PowerShell and most tools read and write their pipes in the code pages of their console, which are seldom UTF-8.
import { check, CloseHandle, declare } from './api';

const GetInputPage = declare('kernel32', 'uint32_t GetConsoleCP()');
const GetOutputPage = declare('kernel32', 'uint32_t GetConsoleOutputCP()');
const SetInputPage = declare('kernel32', 'int SetConsoleCP(uint32_t)');
const SetOutputPage = declare('kernel32', 'int SetConsoleOutputCP(uint32_t)');
const AllocConsole = declare('kernel32', 'int AllocConsole()');
const GetConsoleWindow = declare('kernel32', 'intptr_t GetConsoleWindow()');
const ShowWindow = declare('user32', 'int ShowWindow(intptr_t, int)');
const CreateEvent = declare('kernel32', 'intptr_t CreateEventW(void *, int, int, str16)');
const OpenEvent = declare('kernel32', 'intptr_t OpenEventW(uint32_t, int, str16)');

const UTF8 = 65001;
const HIDDEN = 0;
const SYNCHRONIZE = 0x100000;

let original: readonly [input: number, output: number] | undefined;

/** Has our console, which children share, use UTF-8. What it gives puts the code pages back. */
export function useUtf8Console(): () => void {
  const summary = 'Cannot set the console to UTF-8';
  if (GetInputPage() === 0) {
    // Each child would otherwise open one of its own.
    check(AllocConsole(), summary);
    ShowWindow(GetConsoleWindow(), HIDDEN);
  }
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
