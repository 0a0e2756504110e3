import { execFileSync } from 'node:child_process';
import { createContext } from '../../../src/base/context';
import { buildModulePath, replaceModulePath } from '../../../src/powershell/locate/module-path';
import { derivePlaces, guessPlaces } from '../../../src/powershell/locate/places';
import { PWSH } from '../../support/pwsh';
import { sandboxed } from '../../support/sandbox';

const SHARED = '/usr/local/share/powershell/Modules';
const noFiles = () => undefined;
const windows = (env = {}) => ({
  platform: 'win32' as const,
  cwd: 'C:\\work',
  env: { USERPROFILE: 'C:\\Users\\u', ...env },
});

test.each([
  ['no variable', () => ({ PSModulePath: undefined })],
  ['a default among its folders', (box) => ({ PSModulePath: `/a:${SHARED}:/b`, XDG_DATA_HOME: box.path('data') })],
  ['variables in it', () => ({ PSModulePath: '%SANDBOX%/a:/%UNSET%SANDBOX%:/50%:%BOTH%', BOTH: '/b:/c' })],
  [
    'a configured user folder',
    (box) => (box.write('home/.config/powershell/powershell.config.json', { PSModulePath: '%SANDBOX%/mine' }), {}),
  ],
])(
  'agrees with pwsh, with %s',
  sandboxed((box, _name, prepare) => {
    const context = box.context({ env: prepare(box) });
    const [psHome, actual] = execFileSync(PWSH, ['-NoProfile', '-Command', '$PSHOME; $env:PSModulePath'], {
      env: context.env,
      encoding: 'utf8',
    }).split('\n');
    expect(buildModulePath(context, { psHome })).toEqual(actual.split(':'));
    expect([psHome, undefined]).toContain(guessPlaces(context, PWSH).psHome);
  }),
);

test(
  'finds $PSHOME from the files of a release and of a dotnet tool, but not of a wrapper',
  sandboxed((box) => {
    const store = 'tools/.store/powershell/7.6.0/powershell/7.6.0/tools/net10.0/any/unix';
    for (const folder of ['release', store]) box.write(`${folder}/System.Management.Automation.dll`, '');
    const homes = ['release', 'tools', 'bin'].map(
      (folder) => guessPlaces(box.context(), box.script(`${folder}/pwsh`, '')).psHome,
    );
    expect(homes).toEqual([box.path('release'), box.path(store), undefined]);
  }),
);

test('on Windows, takes the usual folders, ignores case and drops quotes', () => {
  const machine = windows({ PSMODULEPATH: '"D:\\Mods";c:\\program files\\powershell\\modules;;d:\\mods\\' });
  expect(buildModulePath(machine, { psHome: 'C:\\PS\\7' }, noFiles)).toEqual([
    'C:\\Users\\u\\Documents\\PowerShell\\Modules',
    'D:\\Mods',
    'c:\\program files\\powershell\\modules',
    'C:\\PS\\7\\Modules',
  ]);
});

test('on Windows, learns from pwsh where the documents have been moved', () => {
  const modulePath = 'C:\\Program Files\\PowerShell\\Modules;E:\\Cloud\\Docs\\PowerShell\\Modules';
  const places = derivePlaces(windows(), { pid: 1, version: '7.6.0', psHome: 'C:\\PS', modulePath });
  expect(buildModulePath(windows(), places, noFiles)[0]).toBe('E:\\Cloud\\Docs\\PowerShell\\Modules');
});

test('on macOS, resolves relative folders and the tilde', () => {
  const machine = {
    platform: 'darwin' as const,
    cwd: '/work',
    env: { HOME: '/Users/u', PSModulePath: 'here:~/there' },
  };
  expect(buildModulePath(machine, {}, noFiles)).toEqual([
    '/Users/u/.local/share/powershell/Modules',
    SHARED,
    '/work/here',
    '/Users/u/there',
  ]);
});

test('a replaced path has no defaults, and expands variables and nothing else', () => {
  const context = createContext({ platform: 'linux', cwd: '/', env: { A: '/a' } });
  const replaced = replaceModulePath(context, '$env:A/x:${env:A}/$(id):$env:PSModulePath:$env:UNSET', [
    '/old',
    '/older',
  ]);
  expect(buildModulePath(replaced, { psHome: '/ps' })).toEqual(['/a/x', '/a/$(id)', '/old', '/older']);
});
