// Starts a program as another user. The password goes to Windows in a call, and nowhere else.
import { check, declare, koffi, lastError, packStructure, receive, withHandle, type Handle } from './api';
import { ownIdentity } from './identity';
import { holdProcess } from './processes';

const PROCESS = 'uint32_t, str16, void *, uint32_t, void *, str16, void *, void *';
const CreateWithLogon = declare('advapi32', `int CreateProcessWithLogonW(str16, str16, str16, ${PROCESS})`);
const CreateWithToken = declare('advapi32', `int CreateProcessWithTokenW(intptr_t, ${PROCESS})`);
const LogonUser = declare('advapi32', 'int LogonUserW(str16, str16, str16, uint32_t, uint32_t, _Out_ intptr_t *)');
const ResumeThread = declare('kernel32', 'int ResumeThread(intptr_t)');
const WaitFor = declare('kernel32', 'uint32_t WaitForSingleObject(intptr_t, uint32_t)');
const GetExitCode = declare('kernel32', 'int GetExitCodeProcess(intptr_t, _Out_ uint32_t *)');

const [INTERACTIVE, BATCH] = [2, 4];
const TYPE_NOT_GRANTED = 1385;
const WITH_PROFILE = 0x1;
const [SUSPENDED, NEW_CONSOLE] = [0x4, 0x10];
/** The field `show` counts, and its 0 hides the console. */
const USES_SHOW = 0x1;

const STARTUP_INFO = {
  ...{ size: 'uint32_t', reserved: 'void *', desktop: 'void *', title: 'void *', window: 'uint32_t[7]' },
  ...{ flags: 'uint32_t', show: 'uint16_t', extraSize: 'uint16_t', extra: 'void *', streams: 'intptr_t[3]' },
};
const PROCESS_INFO = { process: 'intptr_t', thread: 'intptr_t', pid: 'uint32_t', threadId: 'uint32_t' };

/** `name@domain` is given whole, and a bare name is the machine's own. */
export function splitAccount(account: string): [name: string, domain: string | null] {
  const [, domain, name = account] = /^([^\\]*)\\(.*)$/s.exec(account) ?? [];
  return [name, domain ?? (account.includes('@') ? null : '.')];
}

/** A batch logon keeps an administrator's rights, of which an interactive one is stripped. Few others may have one. */
function logOn(account: string, password: string): Handle {
  return receive((place) => {
    const attempt = (type: number): number => LogonUser(...splitAccount(account), password, type, 0, place);
    check(attempt(BATCH) || (lastError() === TYPE_NOT_GRANTED ? attempt(INTERACTIVE) : 0), 'The logon failed');
  });
}

export interface LoggedOn {
  readonly pid: number;
  resume(): void;
  readExitCode(): number | undefined;
  close(): void;
}

/** The process has its user's profile and variables, a hidden console and none of our handles. It waits for `resume`. */
export function startAsUser(
  account: string,
  password: string,
  command: readonly string[],
  directory: string,
): LoggedOn {
  const line = Buffer.from(`${command.map((word) => `"${word}"`).join(' ')}\0`, 'utf16le');
  const startup = packStructure(STARTUP_INFO, (size) => ({ size, flags: USES_SHOW }));
  const info = packStructure(PROCESS_INFO, () => ({}));
  const rest = [WITH_PROFILE, command[0], line, SUSPENDED | NEW_CONSOLE, null, directory, startup, info];
  // The first way needs a privilege, and the second is closed to SYSTEM.
  if (ownIdentity().isElevated) {
    withHandle(logOn(account, password), (token) =>
      check(CreateWithToken(token, ...rest), `Cannot start ${command[0] ?? ''}`),
    );
  } else check(CreateWithLogon(...splitAccount(account), password, ...rest), 'The logon failed');
  const { process, thread, pid } = koffi().decode(info, koffi().struct(PROCESS_INFO)) as Record<
    keyof typeof PROCESS_INFO,
    number
  >;
  return {
    pid,
    resume: () => void withHandle(thread, ResumeThread),
    readExitCode: () => (WaitFor(process, 0) === 0 ? receive((place) => GetExitCode(process, place)) : undefined),
    close: holdProcess(pid, process),
  };
}
