// Each case is held against the real pwsh.
import fs from 'node:fs';
import { createContext } from '../../src/base/context';
import { describeCaller } from '../../src/powershell/session/caller';
import { USUAL_LEVELS } from '../../src/powershell/session/streams';
import { PWSH } from '../support/pwsh';
import { sandboxed } from '../support/sandbox';
import { lendValue, MACHINE_VARIABLES, testOnScratchMachine, USER_VARIABLES } from './support';

const FOLDERS = 'HKCU\\Software\\Microsoft\\Windows\\CurrentVersion\\Explorer\\User Shell Folders';

function moveDocuments(box, config?) {
  const documents = box.path('OneDrive - Contoso/Dokumente');
  fs.mkdirSync(documents, { recursive: true });
  lendValue(box, FOLDERS, 'Personal', { ExpandString: `%DSC_TEST_DOCUMENTS%` });
  if (config) box.write('OneDrive - Contoso/Dokumente/PowerShell/powershell.config.json', config);
  return { DSC_TEST_DOCUMENTS: documents };
}

testOnScratchMachine.each([
  ["a variable that is the user's stored one", () => ({ PSModulePath: 'C:\\Of\\User' }), 'C:\\windows\\OfMachine'],
  ['another variable', () => ({ PSModulePath: 'C:\\Other' }), 'C:\\Other'],
  ['moved documents', (box) => moveDocuments(box), 'Dokumente\\PowerShell\\Modules'],
  [
    'a configured folder under OneDrive',
    (box) => moveDocuments(box, '// "PSModulePath": "C:\\\\No"\n{ "PSModulePath": "%SystemDrive%\\\\Mine\\u0027s" }'),
    "C:\\Mine's",
  ],
])(
  'the module path is that of pwsh, with %s',
  sandboxed(async (box, _what, prepare, expected) => {
    lendValue(box, MACHINE_VARIABLES, 'PSModulePath', { ExpandString: '%SystemRoot%\\OfMachine' });
    lendValue(box, USER_VARIABLES, 'PSModulePath', { String: 'C:\\Of\\User' });
    const env = prepare(box);
    const actual = (await box.run(PWSH, ['-NoProfile', '-Command', '$env:PSModulePath'], { env })).stdout.trim();
    const input = JSON.stringify({ getScript: '$env:PSModulePath' });
    const seen = await box.dsc(['resource', 'get', '-r', 'Microsoft.DSC.Transitional/PowerShellScript', '-i', input], {
      env,
    });
    const searched = (await box.bridge(['doctor', '-o', 'json'], { env })).json.modulePath.folders.map(
      ({ path }) => path,
    );
    expect([searched.join(';'), seen.json.actualState.output].map((each) => each.toLowerCase())).toEqual(
      Array(2).fill(actual.toLowerCase()),
    );
    expect(actual).toContain(expected);
  }),
);

test("a call's variable keeps its spelling, and a drive's directory is left out", () => {
  const env = { Path: 'C:\\bin', '=C:': 'C:\\work', PSMODULEPATH: 'D:\\m' };
  const facts = { pid: 1, version: '7.6.0', psHome: 'C:\\ps', modulePath: 'C:\\ps\\Modules' };
  const { variables } = describeCaller(createContext({ platform: 'win32', cwd: 'C:\\work', env }), facts, USUAL_LEVELS);
  expect(variables).toMatchObject({ Path: 'C:\\ps;C:\\bin', PSExecutionPolicyPreference: 'Bypass' });
  expect(variables.PSMODULEPATH).toMatch(/C:\\ps\\Modules;.*D:\\m$/);
  expect(variables).not.toHaveProperty(['=C:']);
});
