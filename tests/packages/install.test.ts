import fs from 'node:fs';
import { dsc, writePolicy } from '../cli/in-process';
import { log, readLog } from '../support/classes';
import { testWithNodePty } from '../support/optional';
import { pack, publish, register, testWithRepositories, USER_MODULES, zip } from '../support/packages';
import { sandboxed, type Sandbox } from '../support/sandbox';
import { Terminal } from '../support/terminal';

const failedWith = (text: string | RegExp) => ({ code: 2, stdout: '', stderr: expect.stringMatching(text) });
const run = (box: Sandbox, ...args: string[]) => dsc(box, ['module', ...args]);
const listed = async (box: Sandbox, ...args: string[]) => {
  const { lines, stderr } = await run(box, ...args);
  expect(stderr).toBe('');
  return lines.map(({ name, version }) => `${name} ${version}`);
};

testWithRepositories(
  'a repository is added, changed and removed, and a new address is not trusted',
  sandboxed(async (box) => {
    register(box);
    const set = (...args: string[]) => dsc(box, ['repo', 'set', '--name', 'Shelf', ...args]);
    expect((await set('--url', 'modules', '--trusted', '--priority', '7')).json).toEqual({
      name: 'Shelf',
      url: box.path('modules'),
      trusted: true,
      priority: 7,
      allowed: true,
    });
    expect((await set('--url', box.path('modules'))).json).toMatchObject({ trusted: true, priority: 7 });
    expect((await set('--url', 'https://feed.example/index.json')).json).toMatchObject({ trusted: false, priority: 7 });
    const refused = await set('--url', 'https://me:s3cret@feed.example/index.json');
    expect(refused).toMatchObject(failedWith('DSC_REPO_SHELF_PASSWORD'));
    expect(refused.stderr).not.toContain('s3cret');
    expect(await set('--url', 'feed.example')).toMatchObject(failedWith('there is no folder'));
    expect(await dsc(box, ['repo', 'remove', '--name', 'Shef'])).toMatchObject(failedWith("Did you mean 'Shelf'"));
    await dsc(box, ['repo', 'remove', '--name', 'shelf']);
    expect(await dsc(box, ['repo', 'list'])).toMatchObject({ code: 0, stdout: '' });
  }),
);

testWithRepositories(
  'find goes by name, by pattern and by resource',
  sandboxed(async (box) => {
    register(box, { name: 'Shelf' });
    for (const version of ['1.2.0', '1.10.0', '2.0.0-beta1']) publish(box, 'Ink', version);
    const manifest = {
      $schema: 'https://aka.ms/dsc/schemas/v3/bundled/resource/manifest.json',
      ...{ type: 'Acme/Pen', version: '3.0.0', get: { executable: './pen' }, schema: { embedded: {} } },
    };
    const files = { 'pen.dsc.resource.json': JSON.stringify(manifest), pen: `#!/bin/sh\necho '{"ink":true}'` };
    publish(box, 'Ink.Extra', '1.0.0.4', { files });
    expect(await listed(box, 'find', 'i*')).toEqual(['Ink 1.10.0', 'Ink.Extra 1.0.0+4']);
    expect(await listed(box, 'find', 'ink', '--all-versions', '--prerelease')).toEqual([
      'Ink 2.0.0-beta1',
      'Ink 1.10.0',
      'Ink 1.2.0',
    ]);
    expect(await listed(box, 'find', '--resource', 'Ink/Th*')).toEqual(['Ink 1.10.0']);
    expect(await listed(box, 'find', '--resource', 'pen')).toEqual(['Ink.Extra 1.0.0+4']);

    expect(await listed(box, 'install', 'Ink.Extra', 'Ink')).toEqual(['Ink.Extra 1.0.0+4', 'Ink 1.10.0']);
    expect((await dsc(box, ['resource', 'get', '-r', 'Acme/Pen'])).json.actualState).toEqual({ ink: true });
  }),
);

testWithRepositories(
  'install takes the highest versions that fit, runs no code of theirs, and remove keeps what is required',
  sandboxed(async (box) => {
    register(box, { name: 'Shelf' });
    for (const version of ['1.0.0', '1.5.0', '2.0.0', '3.0.0-rc1']) publish(box, 'Ink', version);
    const requires = { Ink: ['1.0', '1.9'] as [string, string], 'Microsoft.PowerShell.Utility': '3.0', Windows: '1.0' };
    const files = { 'first.ps1': log('script') };
    const data = "ExternalModuleDependencies = 'Windows'";
    publish(box, 'Desk', '1.0.0', {
      requires,
      data,
      files,
      psd1: "ScriptsToProcess = 'first.ps1'",
      source: log('module'),
    });
    publish(box, 'Quill', '1.0.0', { requires: { Ink: '2.0' } });

    expect(await run(box, 'install', 'Desk', 'Quill')).toMatchObject(
      failedWith(
        /No version of Ink.*Shelf has 3.0.0-rc1, 2.0.0, 1.5.0.*\n.*Desk 1.0.0 needs Ink \[1.0, 1.9\]\n.*Quill 1.0.0 needs Ink \[2.0, \)/,
      ),
    );
    expect(await listed(box, 'install', 'Ink', 'Desk')).toEqual(['Ink 1.5.0', 'Desk 1.0.0']);
    expect((await run(box, 'install', 'Ink', '--version', '^1')).lines).toMatchObject([
      { version: '1.5.0', change: 'unchanged' },
    ]);
    expect(await listed(box, 'install', 'Ink', '--prerelease')).toEqual(['Ink 3.0.0-rc1']);
    expect(await listed(box, 'list')).toEqual(['Desk 1.0.0', 'Ink 3.0.0-rc1', 'Ink 1.5.0']);
    expect(
      (await box.run('pwsh', ['-NoProfile', '-Command', '(Get-InstalledPSResource Desk).Repository'])).stdout,
    ).toBe('Shelf\n');

    expect(await run(box, 'remove', 'Ink')).toMatchObject(failedWith('Desk 1.0.0 requires it'));
    box.module('Own', '', { folder: `${USER_MODULES}/Own` });
    expect(await run(box, 'remove', 'Own')).toMatchObject(failedWith('may be the only copy'));
    await run(box, 'remove', 'Ink', 'Desk');
    expect([fs.readdirSync(box.path(USER_MODULES)), readLog(box)]).toEqual([['Own'], []]);
  }),
);

testWithRepositories(
  'a package that is not what it claims is refused, with all that came with it',
  sandboxed(async (box) => {
    register(box, { name: 'Shelf' });
    publish(box, 'Good', '1.0.0');
    publish(box, 'Out', '1.0.0', { files: { '../out.txt': '' } });
    box.write('feed/Liar.2.0.0.nupkg', pack('Liar', '2.0.0', { files: { 'Liar.psd1': "@{ ModuleVersion = '1.0' }" } }));
    box.write('feed/Bare.1.0.0.nupkg', zip({ 'readme.txt': '' }));
    for (const name of ['Out', 'Liar', 'Bare']) {
      expect(await run(box, 'install', 'Good', name)).toMatchObject(failedWith(name));
      expect(box.exists(USER_MODULES) ? fs.readdirSync(box.path(USER_MODULES)) : []).toEqual([]);
    }
  }),
);

testWithRepositories(
  'the first repository that has a name gives it, if it is trusted and policy allows it',
  sandboxed(async (box) => {
    register(box, { name: 'Public', url: 'public', trusted: false }, { name: 'Shelf' });
    publish(box, 'Ink', '1.0.0');
    publish(box, 'Ink', '9.0.0', {}, 'public');
    expect(await listed(box, 'install', 'Ink')).toEqual(['Ink 1.0.0']);
    expect(await run(box, 'install', 'Ink', '--repository', 'Public')).toMatchObject(
      failedWith('not trusted.*--trust'),
    );
    expect(await listed(box, 'install', 'Ink', '--repository', 'Public', '--trust')).toEqual(['Ink 9.0.0']);

    writePolicy(box, { repository: { allowUrls: [box.path('feed'), 'https://*.example.com/nuget/**'] } });
    const refused = failedWith('Refused by policy.*repository.allowUrls');
    expect(await listed(box, 'find', 'Ink')).toEqual(['Ink 1.0.0']);
    expect(await run(box, 'find', 'Ink', '--repository', 'Public')).toMatchObject(refused);
    const set = (url: string) => dsc(box, ['repo', 'set', '--name', 'New', '--url', url]);
    for (const url of ['https://other.test/.example.com/nuget/v2', 'https://a.example.com/nuget/../v2'])
      expect(await set(url)).toMatchObject(refused);
    expect((await set('https://a.example.com/nuget/v2')).code).toBe(0);
  }),
);

testWithNodePty(
  'in a terminal it asks for trust and for a licence',
  sandboxed(async (box) => {
    register(box, { name: 'Shelf', trusted: false });
    publish(box, 'Ink', '1.0.0', {
      data: 'RequireLicenseAcceptance = $true',
      files: { 'License.txt': 'Do not spill.' },
    });
    const terminal = new Terminal(box, 'dsc module install Ink; dsc module install Ink');
    await terminal.see('is not trusted');
    terminal.type('\r');
    await terminal.see('Add --trust');
    await terminal.see('[y/N]');
    terminal.type('y\r');
    await terminal.see('Do not spill.');
    terminal.type('yes\r');
    await terminal.see('installed');
    await terminal.see('<exit 0, restored>');
  }),
);
