// Who a process is, by its token.
import { check, declare, koffi, receive, receiveText, withHandle, type Handle } from './api';
import { openProcess } from './processes';

const OpenProcessToken = declare('advapi32', 'int OpenProcessToken(intptr_t, uint32_t, _Out_ intptr_t *)');
const GetTokenInformation = declare(
  'advapi32',
  'int GetTokenInformation(intptr_t, int, void *, uint32_t, _Out_ uint32_t *)',
);
const ConvertSidToStringSid = declare('advapi32', 'int ConvertSidToStringSidW(void *, _Out_ void **)');
const LookupAccountName = declare(
  'advapi32',
  'int LookupAccountNameW(str16, str16, void *, _Inout_ uint32_t *, void *, _Inout_ uint32_t *, _Out_ int *)',
);

const QUERY_TOKEN = 0x8;
const TOKEN_CLASSES = { user: 1, statistics: 10, integrity: 25 };
const HIGH_INTEGRITY = 0x3000;

export interface Identity {
  /** A SID. */
  readonly user: string;
  readonly integrity: number;
  /** It has the High or the System integrity level, which UAC grants on elevation. */
  readonly isElevated: boolean;
  /** The logon session, which has its own drive letters and network credentials. */
  readonly logon: string;
}

const formatSid = (sid: unknown): string =>
  receiveText((place) => check(ConvertSidToStringSid(sid, place), 'Cannot read a SID'));

function readToken(token: Handle, summary: string): Identity {
  const ask = (kind: keyof typeof TOKEN_CLASSES, size: number): Buffer => {
    const answer = Buffer.alloc(size);
    check(GetTokenInformation(token, TOKEN_CLASSES[kind], answer, size, [0]), summary);
    return answer;
  };
  // The answer starts with a pointer to a later part of itself, so it is kept until that has been read.
  const answers = { user: ask('user', 256), integrity: ask('integrity', 256) };
  const readSid = (kind: keyof typeof answers): string => formatSid(koffi().decode(answers[kind], 'void *'));
  const integrity = Number(readSid('integrity').split('-').at(-1));
  return {
    user: readSid('user'),
    integrity,
    isElevated: integrity >= HIGH_INTEGRITY,
    logon: ask('statistics', 56).toString('hex', 8, 16),
  };
}

export function readIdentity(pid: number): Identity {
  const summary = `Cannot tell as whom process ${pid} runs`;
  return withHandle(check(openProcess(pid, 'identify'), summary), (handle) => {
    const token = receive((place) => check(OpenProcessToken(handle, QUERY_TOKEN, place), summary));
    return withHandle(token, () => readToken(token, summary));
  });
}

let own: Identity | undefined;

export const ownIdentity = (): Identity => (own ??= readIdentity(process.pid));

/** The SID of an account: `name`, `.\name`, `DOMAIN\name` or `name@domain`. */
export function findAccount(name: string): string {
  const [sid, domain] = [Buffer.alloc(256), Buffer.alloc(1024)];
  const found = LookupAccountName(null, name.replace(/^\.\\/, ''), sid, [sid.length], domain, [domain.length / 2], [0]);
  check(found, 'Cannot find the account');
  return formatSid(sid);
}
