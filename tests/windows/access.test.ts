import fs from 'node:fs';
import path from 'node:path';
import { currentMachine } from '../../src/base/context/machine';
import { securityContextOf } from '../../src/base/system/privilege';
import { findOtherWriter } from '../../src/base/windows/access';
import { ownIdentity } from '../../src/base/windows/identity';
import { findPolicyFault } from '../../src/policy/folder-trust';
import { CacheFile } from '../../src/powershell/modules/cache-file';
import { loadSettings } from '../../src/settings/load';
import { PWSH } from '../support/pwsh';
import { DSC_FOLDER, PACKAGE, ROOT, sandboxed } from '../support/sandbox';
import { openToEveryone } from './support';

test(
  'the user and the elevation are those that .NET sees',
  sandboxed(async (box) => {
    const ask = `$me = [Security.Principal.WindowsIdentity]::GetCurrent(); $me.User.Value
      [Security.Principal.WindowsPrincipal]::new($me).IsInRole([Security.Principal.WindowsBuiltInRole]::Administrator)`;
    const [user, isAdministrator] = (await box.run(PWSH, ['-NoProfile', '-Command', ask])).stdout.split(/\s+/);
    expect([ownIdentity().user, securityContextOf(currentMachine())]).toEqual([
      user,
      isAdministrator === 'True' ? 'elevated' : 'restricted',
    ]);
  }),
);

test(
  'settings, a cache and a policy that everyone may write to are not used',
  sandboxed(async (box) => {
    const sample = fs.readFileSync(path.join(ROOT, 'cache/samples/PSAdapterCache.104.json'));
    const files = [
      box.write(`${DSC_FOLDER}/dsc.settings.json`, { timeoutSeconds: 7 }),
      box.write('cache/file.json', sample),
      box.write('policy/file.json', {}),
    ];
    const look = async () => [
      (await loadSettings(box.context(), async () => undefined)).diagnostics[0]?.detail,
      new CacheFile(files[1]).unusable,
      findPolicyFault(currentMachine(), files[2], ownIdentity().user),
    ];
    expect(await look()).toEqual([undefined, undefined, undefined]);
    files.forEach(openToEveryone);
    expect(await look()).toEqual(Array(3).fill(expect.stringContaining('WD may write to it')));
  }),
);

test(
  "a policy in a user's own folder is not secure, and a list that cannot be read is no pass",
  sandboxed((box) => {
    expect(findPolicyFault(currentMachine(), box.write('policy/file.json', {}), 'S-1-5-18')).toMatch(
      /not secure: \S+ may write/,
    );
    expect(() => findPolicyFault(currentMachine(), box.path('gone/file.json'), 'S-1-5-18')).toThrow(
      /Cannot read the access list of .*gone.*error \d/,
    );
    expect(findOtherWriter(box.path('gone'))).toContain('Cannot read the access list');
  }),
);

test(
  'without koffi, what needs Windows fails and says why',
  sandboxed(async (box) => {
    for (const part of ['manifests', 'dist/bin', 'dist/lib'])
      fs.cpSync(path.join(PACKAGE, part), box.path('copy', part), { recursive: true });
    const file = box.document([{ name: 'a', type: 'Microsoft.DSC.Debug/Echo', properties: { output: 1 } }]);
    const { code, stdout, stderr } = await box.run(process.execPath, [
      box.path('copy/dist/bin/dsc'),
      'config',
      'set',
      '-f',
      file,
    ]);
    expect([code, stdout, stderr]).toEqual([
      2,
      '',
      expect.stringMatching(/ERROR.*koffi does not load.*--omit=optional/),
    ]);
  }),
);
