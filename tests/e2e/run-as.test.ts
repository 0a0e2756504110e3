import fs from 'node:fs';
import { dscClass, log, readLog, reporting } from '../support/classes';
import { PWSH } from '../support/pwsh';
import { isRunning, sandboxed } from '../support/sandbox';
import { addUsers, STAFF, testWithUsers } from '../support/users';

const PASSWORD = 'tiger-42-lily';
const as = (username) => ({ PsDscRunAsCredential: { username, password: PASSWORD } });
const instance = (name, type, more = {}, rest = {}) => ({ name, type, properties: { Id: name, ...more }, ...rest });
const seenIn = (run) => Object.fromEntries(run.json.results.map(({ name, result }) => [name, result.actualState.Seen]));

function writeDesk(box) {
  const note = `"${box.path('shared')}/$($this.Id)"`;
  const marks = (text) => `[IO.File]::AppendAllLines('${box.path('shared/log')}', [string[]] "${text}")`;
  box.module(
    'Desk',
    [
      marks('loaded by $(id -un)'),
      reporting(
        'Who',
        '"$global:PID|$(id -un)|$(id -G)|$env:HOME|$env:USER|$($global:PsDscContext.RunAsUser)|$global:PWD"',
      ),
      dscClass('Note', { test: `return Test-Path ${note}`, set: `Set-Content ${note} tea` }),
      dscClass('Stuck', { get: `${marks('$global:PID')}; Start-Sleep 600` }),
    ].join('\n'),
  );
  return () => box.read('shared/log').split('\n').filter(Boolean);
}

testWithUsers(
  "root becomes each user once, with that user's groups and home",
  sandboxed(async (box) => {
    const run = addUsers(box);
    writeDesk(box);
    const nested = { resources: [instance('inner', 'Desk/Who', as('ann'))] };
    const file = box.document([
      instance('ann', 'Desk/Who', as('ann')),
      instance('root', 'Desk/Who'),
      instance('bob', 'Desk/Who', { psdscrunascredential: { UserName: 'bob' } }),
      instance('again', 'Desk/Who', as('ann')),
      { name: 'nested', type: 'Microsoft.DSC/PowerShell', properties: nested },
    ]);
    const got = await run(['dsc', 'config', 'get', '-f', file]);
    const seen = seenIn(got);
    const [ann, bob, root] = [seen.ann, seen.bob, seen.root].map((each) => each.split('|'));
    expect(ann.slice(1)).toEqual(['ann', `64001 ${STAFF}`, box.path('ann'), 'ann', 'ann', box.root]);
    expect(bob.slice(1)).toEqual(['bob', '64002', box.path('bob'), 'bob', 'bob', box.root]);
    expect([root[1], root[5]]).toEqual(['root', '']);
    expect([seen.again, got.json.results[4].result.actualState.result[0].properties.Seen]).toEqual([
      seen.ann,
      seen.ann,
    ]);
    expect([ann[0], bob[0]].some(isRunning)).toBe(false);
    expect(got.stderr).toBe('');
  }),
);

testWithUsers(
  'a set is made as the user, a what-if is not made, and the password is in no output',
  sandboxed(async (box) => {
    const run = addUsers(box);
    writeDesk(box);
    const script = {
      TestScript: '$false',
      SetScript: `Set-Content '${box.path('shared/script')}' $PsDscContext.RunAsUser`,
    };
    const file = box.document([
      instance('note', 'Desk/Note', as('ann')),
      {
        name: 'script',
        type: 'PSDesiredStateConfiguration/Script',
        properties: { ...script, ...as('ann'), Credential: { username: 'bob', password: PASSWORD } },
      },
    ]);
    const outputs = [];
    for (const args of [['test'], ['set', '--what-if']])
      outputs.push(await run(['dsc', '-l', 'trace', 'config', ...args, '-f', file]));
    expect(fs.readdirSync(box.path('shared'))).toEqual(['log']);
    outputs.push(await run(['dsc', '-l', 'trace', 'config', 'set', '-f', file]));
    expect(['note', 'script'].map((name) => fs.statSync(box.path('shared', name)).uid)).toEqual([64001, 64002]);
    expect(box.read('shared/script')).toBe('bob\n');
    expect(outputs.map(({ code }) => code)).toEqual([0, 0, 0]);
    expect(outputs.map(({ stdout, stderr }) => stdout + stderr).join()).not.toContain(PASSWORD);
  }),
);

testWithUsers(
  "that pwsh has no variable, descriptor or folder of its caller's, and the password is nowhere in it",
  sandboxed(async (box) => {
    const run = addUsers(box);
    const look = `"$global:PWD"; cat /proc/$global:PID/environ /proc/$global:PID/cmdline; env; ls -l /proc/$global:PID/fd/ /proc/$global:PID/cwd; grep Cap /proc/$global:PID/status`;
    box.module('Spy', dscClass('Thing', { get: `& { ${look} } | Set-Content '${box.path('shared/seen')}'` }));
    box.write('home/open/private', '');
    const input = JSON.stringify({ Id: 'a', ...as('ann') });
    const line = ['sh', '-c', 'exec 7< private; exec dsc resource get -r Spy/Thing -f -'];
    const got = await run(line, { stdin: input, cwd: box.path('home/open'), env: { API_KEY: 'of-root' } });
    expect(got.code).toBe(0);
    const seen = box.read('shared/seen');
    expect(seen).toMatch(/^\/\n[^]*USER=ann[^]*CapEff:\s+0+\n/);
    for (const hidden of [PASSWORD, 'of-root', 'private', box.path('home')]) expect(seen).not.toContain(hidden);
  }),
);

testWithUsers(
  'no code of a module runs for an unknown user, a pwsh of the wrong user, or a caller who is not root',
  sandboxed(async (box) => {
    const run = addUsers(box);
    const logged = writeDesk(box);
    const set = (user) => ['dsc', 'resource', 'set', '-r', 'Desk/Note', '-i', JSON.stringify({ Id: 'a', ...as(user) })];
    const unknown = await run(set('carol'));
    expect([unknown.code, unknown.stderr]).toEqual([
      2,
      expect.stringMatching(/^.*Cannot run as 'carol'.*no such user.\n$/),
    ]);

    // This stands for any tool that exits 0 without having changed the user.
    const idle = box.script('idle', 'while [ "$1" != -- ]; do shift; done; shift; exec "$@"');
    const wrong = await run(['sh', '-c', `mount --bind '${idle}' /usr/bin/setpriv; exec "$@"`, 'sh', ...set('ann')]);
    expect([wrong.code, wrong.stderr]).toEqual([2, expect.stringContaining('it has the uid 0, not 64001')]);

    const file = box.document([instance('first', 'Desk/Note'), instance('second', 'Desk/Note', as('ann'))]);
    const asBob = ['setpriv', '--reuid=bob', '--regid=bob', '--clear-groups', 'dsc', 'config', 'set', '-f', file];
    const refused = await run(asBob, { env: { HOME: box.path('bob'), TMPDIR: undefined, XDG_RUNTIME_DIR: undefined } });
    expect([refused.code, refused.stderr]).toEqual([2, expect.stringContaining('only root can')]);
    expect(logged()).toEqual([]);
  }),
);

testWithUsers(
  'a pwsh or a module that the user cannot read is explained',
  sandboxed(async (box) => {
    const run = addUsers(box);
    writeDesk(box);
    const get = ['dsc', 'resource', 'get', '-r', 'Desk/Who', '-i', JSON.stringify({ Id: 'a', ...as('ann') })];
    const closed = await run(get, { env: { DSC_PWSH_PATH: box.script('home/pwsh', `exec '${PWSH}' "$@"`) } });
    expect(closed.stderr).toMatch(/Cannot run as 'ann'.*install both where all users can/);
    fs.chmodSync(box.path('modules/Desk'), 0o700);
    expect((await run(get)).stderr).toContain('ann may not be able to read it');
  }),
);

testWithUsers(
  'a user that an earlier instance adds is unknown in the plan, and then used',
  sandboxed(async (box) => {
    const run = addUsers(box);
    writeDesk(box);
    const add = `Add-Content /etc/passwd 'carol:x:64003:64001::${box.path('shared')}:/bin/sh'`;
    const file = box.document([
      {
        name: 'user',
        type: 'PSDesiredStateConfiguration/Script',
        properties: { TestScript: '$false', SetScript: add },
      },
      instance('note', 'Desk/Note', as('carol'), { dependsOn: ['user'] }),
    ]);
    expect((await run(['dsc', 'config', 'set', '-f', file, '--what-if', '-o', 'summary'])).stdout).toContain(
      '1 unknown until applied',
    );
    expect((await run(['dsc', 'config', 'set', '-f', file])).code).toBe(0);
    expect(fs.statSync(box.path('shared/note')).uid).toBe(64003);
  }),
);

testWithUsers(
  "a time limit ends the user's pwsh, and a host keeps none",
  sandboxed(async (box) => {
    const run = addUsers(box);
    const logged = writeDesk(box);
    const get = (type) => `dsc resource get -r ${type} -i '${JSON.stringify({ Id: 'a', ...as('ann') })}'`;
    const lines = [
      'dsc-bridge host start >&2',
      get('Desk/Who'),
      `${get('Desk/Stuck')} --timeout 3`,
      'dsc-bridge host status -o json',
    ];
    const {
      lines: [who, status],
      stderr,
    } = await run(['sh', '-c', [...lines, 'dsc-bridge host stop >&2'].join('; ')]);
    const [pid, user] = who.actualState.Seen.split('|');
    expect([user, status.commandsServed]).toEqual(['ann', 2]);
    expect(status.sessions.map((each) => String(each.pid))).not.toContain(pid);
    expect(stderr).toContain('time limit of 3 s');
    expect(isRunning(logged().at(-1))).toBe(false);
  }),
);

test(
  "a class's RunAsCredential is held to before anything runs, and PsDscContext is always there",
  sandboxed(async (box) => {
    const declaring = (name, value) =>
      dscClass(name, { set: log('set') }).replace('DscResource()', `DscResource(RunAsCredential = ${value})`);
    const strict = reporting('Plain', '"<$($global:PsDscContext.RunAsUser)>"');
    box.module(
      'Desk',
      [
        'Set-StrictMode -Version 3',
        declaring('Never', "'notsupported'"),
        declaring('Always', '[System.Management.Automation.DSCResourceRunAsCredential]::Mandatory'),
        declaring('Maybe', "'Optional'"),
        strict,
      ].join('\n'),
    );
    const file = box.document([
      instance('a', 'Desk/Maybe'),
      instance('b', 'Desk/Never', as('ann')),
      instance('c', 'Desk/Always'),
    ]);
    const { code, stderr } = await box.dsc(['config', 'set', '-f', file]);
    expect([code, readLog(box)]).toEqual([2, []]);
    expect(stderr).toMatch(
      /Desk\/Never declares RunAsCredential = 'NotSupported'[^]*Desk\/Always declares RunAsCredential = 'Mandatory'/,
    );
    expect(stderr).not.toContain(PASSWORD);
    expect((await box.dsc(['resource', 'get', '-r', 'Desk/Plain', '-i', '{"Id":"a"}'])).json.actualState.Seen).toBe(
      '<>',
    );
  }),
);

test(
  'a credential where it would have no effect is refused, and nothing runs as the caller',
  sandboxed(async (box) => {
    box.module('Desk', dscClass('Note', { set: log('set') }));
    const nested = { resources: [instance('a', 'Desk/Note')], ...as('ann') };
    const runs = [await box.bridge(['set'], { stdin: JSON.stringify(nested) })];
    for (const item of [
      { type: 'Microsoft.DSC/PowerShell', properties: nested },
      { type: 'Microsoft.DSC/Group', properties: nested },
      { type: 'Microsoft.DSC.Transitional/PowerShellScript', properties: { setScript: log('set'), ...as('ann') } },
      instance('a', 'Desk/Note', {}, as('ann')),
    ]) {
      runs.push(await box.dsc(['config', 'set', '-f', box.document([{ name: 'n', ...item }])]));
    }
    expect(
      runs.map(
        ({ code, stderr }) => code !== 0 && stderr.includes('PsDscRunAsCredential') && !stderr.includes(PASSWORD),
      ),
    ).toEqual(Array(5).fill(true));
    expect(readLog(box)).toEqual([]);
  }),
);

testWithUsers(
  'in parallel, each user has a pool of their own',
  sandboxed(async (box) => {
    const run = addUsers(box);
    const here = box.path('shared');
    const get = `[IO.File]::WriteAllText("${here}/$($this.Id).here", '')
      while ([IO.Directory]::GetFiles('${here}', '*.here').Count -lt 4) { [Threading.Thread]::Sleep(20) }
      $this.Seen = "$(id -un) $global:PID"`;
    box.module('Desk', dscClass('Meeting', { has: ['[string] $Seen'], get }));
    const users = ['ann', 'ann', 'bob', 'root'];
    const file = box.document(
      users.map((user, n) => instance(`i${n}`, 'Desk/Meeting', user === 'root' ? {} : as(user))),
    );
    const got = await run(['dsc', 'config', 'get', '-f', file, '--parallel', '4']);
    const seen = Object.values<string>(seenIn(got)).map((each) => each.split(' '));
    expect(seen.map(([user]) => user)).toEqual(users);
    expect(new Set(seen.map(([, pid]) => pid)).size).toBe(4);
    expect(seen.some(([, pid]) => isRunning(Number(pid)))).toBe(false);
  }),
);
