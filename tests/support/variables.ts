// The variables of a sandbox, which differ with the system.
import path from 'node:path';
import { IS_WINDOWS } from './platform';
import { PWSH } from './pwsh';

/** What Windows, .NET and pwsh take for granted. */
const OF_WINDOWS = [
  ...['SystemRoot', 'SystemDrive', 'windir', 'ComSpec', 'PATHEXT', 'OS', 'PROCESSOR_ARCHITECTURE'],
  ...['ProgramFiles', 'ProgramFiles(x86)', 'ProgramW6432', 'CommonProgramFiles', 'ProgramData', 'ALLUSERSPROFILE'],
  ...['COMPUTERNAME', 'USERDOMAIN', 'USERNAME'],
];

/** The folders that the variables name, and the user's folder of ours, from the sandbox's root. */
export const FOLDERS = ['home', 'tmp', 'run', 'modules', 'bin'].concat(
  IS_WINDOWS ? ['starts', 'home/AppData', 'home/AppData/Local', 'home/AppData/Roaming'] : [],
);
export const DSC_FOLDER = IS_WINDOWS ? 'home/AppData/Local/dsc' : 'home/.dsc';

type Locate = (file: string) => string;

const forUnix = (locate: Locate) => ({
  HOME: locate('home'),
  TMPDIR: locate('tmp'),
  XDG_RUNTIME_DIR: locate('run'),
  PATH: [locate('bin'), path.dirname(process.execPath), '/usr/bin', '/bin'].join(':'),
  DSC_PWSH_PATH: locate('bin/pwsh'),
  LANG: 'C.UTF-8',
});

const forWindows = (locate: Locate) => ({
  ...Object.fromEntries(OF_WINDOWS.map((name) => [name, process.env[name]])),
  USERPROFILE: locate('home'),
  LOCALAPPDATA: locate('home/AppData/Local'),
  APPDATA: locate('home/AppData/Roaming'),
  TEMP: locate('tmp'),
  TMP: locate('tmp'),
  PATH: [locate('bin'), path.dirname(process.execPath), path.join(process.env.SystemRoot, 'System32')].join(';'),
  DSC_PWSH_PATH: PWSH,
  // No script can stand in for pwsh.exe and count its starts. So each leaves a .NET event trace, with no events in it.
  DOTNET_EnableEventPipe: '1',
  DOTNET_EventPipeConfig: 'Nothing:0:1',
  DOTNET_EventPipeRundown: '0',
  DOTNET_EventPipeOutputPath: locate('starts/{pid}'),
});

export const makeVariables = (locate: Locate): Record<string, string | undefined> => ({
  ...(IS_WINDOWS ? forWindows : forUnix)(locate),
  PSModulePath: locate('modules'),
  DOTNET_ROOT: process.env.DOTNET_ROOT,
  DSC_LOCK_DIR: locate('locks'),
  SANDBOX: locate('.'),
});
