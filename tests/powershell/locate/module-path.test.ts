import { execFileSync } from 'node:child_process';
import { createContext } from '../../../src/base/context';
import { buildModulePath, replaceModulePath } from '../../../src/powershell/locate/module-path';
import { guessPlaces } from '../../../src/powershell/locate/places';
import { testOnUnix } from '../../support/platform';
import { PWSH } from '../../support/pwsh';
import { sandboxed } from '../../support/sandbox';

const SHARED = '/usr/local/share/powershell/Modules';
const noFiles = () => undefined;
const windows = (env = {}) => ({
  platform: 'win32' as const,
  cwd: 'C:\\work',
  env: { USERPROFILE: 'C:\\Users\\u', ...env },
});

testOnUnix('tests/windows holds the path of Windows against its pwsh').each([
  ['no variable', () => ({ PSModulePath: undefined })],
  ['a default among its folders', (box) => ({ PSModulePath: `/a:${SHARED}:/b`, XDG_DATA_HOME: box.path('data') })],
  ['variables in it', () => ({ PSModulePath: '%SANDBOX%/a:/%UNSET%SANDBOX%:/50%:%BOTH%', BOTH: '/b:/c' })],
  [
    'a configured user folder',
    (box) => (box.write('home/.config/powershell/powershell.config.json', { PSModulePath: '%SANDBOX%/mine' }), {}),
  ],
  ...[
    '/* "PSModulePath": "/no" */ {}',
    '{ "PSModulePath": "/it\\u0027s\\/a" // "PSModulePath": "/no"\n }',
    "{ PSModulePath: '/single' }",
    '{ "psmodulepath": "/lower" }',
    '{ "Note": "PSModulePath", "PSModulePath": null }',
  ].map((text) => [text, (box) => (box.write('home/.config/powershell/powershell.config.json', text), {})]),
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

testOnUnix('it lays out the dotnet tool of Unix')(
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

test.each([
  ['no variable', undefined, undefined, ['C:\\Machine']],
  ["the user's own", 'C:\\Users\\u\\m', '%USERPROFILE%\\m', ['C:\\Users\\u\\m', 'C:\\Machine']],
  ['any other', 'C:\\Other', undefined, ['C:\\Other']],
])("on Windows, the machine's stored path follows %s only where pwsh adds it", (_, PSModulePath, user, expected) => {
  const places = { stored: { user, machine: 'C:\\Machine' } };
  expect(buildModulePath(windows({ PSModulePath }), places, noFiles).slice(2)).toEqual(expected);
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
