import path from 'node:path';
import { writeGuests, writeResource } from '../cli/in-process';
import { dscClass } from '../support/classes';
import { ANSIBLE_PLAYBOOK, testWithAnsible } from '../support/optional';
import { thing, writeLocked } from '../support/packages';
import { DOCUMENT_SCHEMA, ROOT, sandboxed, type Sandbox } from '../support/sandbox';

const SECRET = 't0p-s3cret';

/** Runs each set of variables as one use of the role, on local hosts, and gives what each use registered. */
async function play(box: Sandbox, uses: object[], { hosts = ['one'], flags = [] as string[] } = {}) {
  const tasks = uses.flatMap((vars, index) => [
    { block: [{ include_role: { name: 'dsc' }, vars }], ignore_errors: true },
    {
      copy: { content: '{{ dsc_result | to_json }}', dest: box.path(`{{ inventory_hostname }}-${index}.json`) },
      check_mode: false,
    },
  ]);
  const handlers = [{ name: 'reload', command: `touch ${box.path('reloaded')}` }];
  box.write('play.yml', [{ hosts: 'all', gather_facts: false, tasks, handlers }]);
  const env = {
    ANSIBLE_ROLES_PATH: path.join(ROOT, 'ansible/roles'),
    ANSIBLE_REMOTE_TMP: box.path('tmp/ansible'),
    ANSIBLE_PYTHON_INTERPRETER: '/usr/bin/python3',
    ANSIBLE_NO_TARGET_SYSLOG: 'true',
    PYTHONDONTWRITEBYTECODE: '1',
    PSModulePath: [box.path('modules'), path.join(ROOT, 'fixtures/modules')].join(':'),
  };
  // Ansible refuses the non-blocking sockets that Node gives a child as its streams.
  const line = '"$0" "$@" < /dev/null > log 2>&1';
  const args = ['-i', `${hosts.join(',')},`, '-c', 'local', '-vvv', ...flags, 'play.yml'];
  const { code } = await box.run('sh', ['-c', line, ANSIBLE_PLAYBOOK, ...args], { env });
  if (code !== 0) throw new Error(`The play failed:\n${box.read('log').slice(-4000)}`);
  expect(box.read('log')).not.toContain('DEPRECATION');
  return (index: number, host = 'one') => JSON.parse(box.read(`${host}-${index}.json`));
}

const document = (resources: object[], rest = {}) => ({ $schema: DOCUMENT_SCHEMA, ...rest, resources });
const textFile = (box: Sandbox, name: string, Content = 'text') => ({
  name,
  type: 'SampleFiles/TextFile',
  properties: { Path: box.path(name), Content },
});

testWithAnsible(
  'check mode only previews; a run changes each host once and notifies; a second changes nothing',
  sandboxed(async (box) => {
    const use = {
      dsc_document: path.join(ROOT, 'fixtures/documents/app.dsc.yaml'),
      dsc_parameters: { folder: box.path('{{ inventory_hostname }}'), port: 8443 },
      dsc_notify: ['reload'],
    };
    const checked = await play(box, [use], { flags: ['--check', '--diff'] });
    expect(checked(0).changed).toBe(true);
    expect(box.read('log')).toContain('+++ after: Theme (SampleFiles/JsonSetting)');
    expect([box.exists('one'), box.exists('reloaded')]).toEqual([false, false]);

    const applied = await play(box, [use, use], { hosts: ['one', 'two'] });
    for (const host of ['one', 'two']) {
      expect(applied(0, host).changes.map(({ name }) => name)).toEqual(['Greeting', 'Port', 'Theme']);
      expect([applied(0, host).changed, applied(1, host).changed]).toEqual([true, false]);
      expect(box.read(`${host}/app.env`)).toBe('PORT=8443\n');
    }
    expect(box.exists('reloaded')).toBe(true);
  }),
);

testWithAnsible(
  'the role runs instances in parallel',
  sandboxed(async (box) => {
    const result = await play(box, [{ dsc_document: document(writeGuests(box, 2)), dsc_parallel: 2, dsc_timeout: 50 }]);
    expect(result(0)).toMatchObject({ failed: false, changed: false });
  }),
);

testWithAnsible(
  'changes are seen inside groups and adapters, and where the state does not show them',
  sandboxed(async (box) => {
    box.module(
      'Quiet',
      `[DscResource()] class Job {
        [DscProperty(Key)] [string] $Name
        [Job] Get() { return $this }
        [bool] Test() { return Test-Path "$env:SANDBOX/ran" }
        [void] Set() { Set-Content "$env:SANDBOX/ran" yes }
      }`,
    );
    const nested = { name: 'n', type: 'Microsoft.DSC/PowerShell', properties: { resources: [textFile(box, 'deep')] } };
    const group = { name: 'g', type: 'Microsoft.DSC/Group', properties: document([nested]) };
    const job = { dsc_document: document([{ name: 'j', type: 'Quiet/Job', properties: { Name: 'j' } }]) };
    const remote = { dsc_remote_document: box.write('remote.json', document([group])) };
    const command = {
      name: 'c',
      type: 'Microsoft.DSC.Transitional/RunCommandOnSet',
      properties: { executable: 'true' },
    };
    const results = await play(box, [remote, job, job, { dsc_document: document([command]) }], { flags: ['--diff'] });
    expect(results(3)).toMatchObject({ changed: true, changes: [{ name: 'c', effect: 'runs' }] });
    expect(box.read('log')).toContain('not idempotent');
    expect(results(0)).toMatchObject({ changed: true, changes: [{ name: 'deep', type: 'SampleFiles/TextFile' }] });
    expect([results(1).changed, results(2).changed]).toEqual([true, false]);
  }),
);

testWithAnsible(
  'secure parameters reach no log and no command line, and a failure says why',
  sandboxed(async (box) => {
    box.script('spy', `echo "$@" >> "$SANDBOX/seen"; env >> "$SANDBOX/seen"; exec dsc "$@"`);
    const parameters = { token: { type: 'secureString' }, letter: { type: 'string' } };
    const outputs = { letter: { type: 'string', value: "[parameters('letter')]" } };
    const text = JSON.stringify(document([textFile(box, 'token', "[parameters('token')]")], { parameters, outputs }));
    const use = {
      dsc_document: box.write('wide.json', Buffer.from(`\ufeff${text}`, 'utf16le')),
      dsc_parameters: { token: SECRET, letter: 'F' },
      dsc_executable: box.path('spy'),
    };
    const unknown = { ...use, dsc_document: document([{ name: 'x', type: `No/Such` }], { parameters }) };
    const results = await play(box, [use, use, unknown, {}], { flags: ['--diff'] });
    expect(box.read('token')).toBe(SECRET);
    expect([results(0).changed, results(1).changed]).toEqual([true, false]);
    expect(results(0)).toMatchObject({ outputs: { letter: 'F' }, changes: [{ type: 'SampleFiles/TextFile' }] });
    expect(results(2)).toMatchObject({ failed: true, msg: expect.stringContaining('No/Such') });
    expect(results(3)).toMatchObject({ failed: true, msg: expect.stringContaining('dsc_document') });
    expect(box.read('seen')).toContain('config --parameters-file - set');
    expect(box.read('log') + box.read('seen')).not.toContain(SECRET);
  }),
);

testWithAnsible(
  'a bundle reaches a host that has none of its modules, with its signature',
  sandboxed(async (box) => {
    const source = dscClass('Thing', {
      test: 'return Test-Path "$env:SANDBOX/ran"',
      set: 'Add-Content "$env:SANDBOX/ran" once',
    });
    writeLocked(box, 'site', ['Desk', '1.0.0', { source }]);
    await box.bridge([
      'bundle',
      '-f',
      box.document([thing('Desk')], {}, 'site/site.json'),
      '--out',
      'files/site.dsc.zip',
    ]);
    box.write('files/site.dsc.zip.sig', 'signature');
    const use = { dsc_bundle: 'site.dsc.zip', dsc_bundle_folder: box.path('bundles') };
    expect([(await play(box, [use], { flags: ['--check'] }))(0).changed, box.exists('ran')]).toEqual([true, false]);
    const results = await play(box, [use, use]);
    expect([results(0).changed, results(1).changed, box.read('ran')]).toEqual([true, false, 'once\n']);
    expect(box.read('bundles/site.dsc.zip.sig')).toBe('signature');
  }),
);

testWithAnsible(
  'the role reboots and goes on, with a journal that outlasts the new path of its document',
  sandboxed(async (box) => {
    const restart = `_restartRequired: [{ system: 'here' }]`;
    writeResource(box, 'Test/Driver', {
      get: `print({ on: exists('on'), ...(exists('on') && !exists('booted') && { ${restart} }) })`,
      set: `write('on')`,
    });
    writeResource(box, 'Test/Stuck', { get: `print({ ${restart} })`, set: '' });
    const handler = {
      name: 'handler',
      type: 'Microsoft.DSC.Transitional/RunCommandOnSet',
      condition: "[stateChanged('motd')]",
      properties: { executable: 'cp', arguments: [box.path('booted'), box.path('handled')] },
    };
    const driver = { name: 'driver', type: 'Test/Driver', properties: { on: true } };
    const rebooting = {
      dsc_reboot: true,
      dsc_reboot_tasks: box.write('reboot.yml', [{ shell: `echo boot >> ${box.path('booted')}` }]),
    };
    const result = await play(box, [
      {
        ...{
          ...rebooting,
          dsc_journal: box.path('journal'),
          dsc_fail_on_drift: true,
          dsc_skip: ['other'],
          dsc_lock_timeout: 0,
        },
        dsc_document: document([textFile(box, 'motd'), driver, textFile(box, 'other'), handler]),
      },
      { ...rebooting, dsc_max_reboots: 2, dsc_document: document([{ name: 's', type: 'Test/Stuck', properties: {} }]) },
    ]);
    expect(result(0)).toMatchObject({ changed: true, stopped_for_restart: false });
    expect(result(0).changes.map(({ name }) => name)).toEqual(['motd', 'driver', 'handler']);
    expect([box.read('handled'), box.exists('other'), box.read('booted')]).toEqual([
      'boot\n',
      false,
      'boot\n'.repeat(3),
    ]);
    expect(box.read('log')).toContain('still needs a restart after 2 of them');
  }),
);
