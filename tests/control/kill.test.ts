// Kills dsc in the middle of a set, and holds the retry to what a journal promises.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import fc from 'fast-check';
import { dscClass, log, readLog } from '../support/classes';
import { testOnUnix } from '../support/platform';
import { eventually, programOf, sandboxed, type Sandbox } from '../support/sandbox';

const SEED = 16;
const NAMES = Array.from({ length: 20 }, (_, index) => `file${index}`);
const SET = ['config', 'set', '-f', 'document.json', '--journal', 'journal.jsonl', '--lock-timeout', '30'];

/** Half of the handlers follow their instance at once, and half come after all instances. */
function writeDocument(box: Sandbox, instanceOf, handlerOf) {
  const handler = (name) => ({ name: `load ${name}`, condition: `[stateChanged('${name}')]`, ...handlerOf(name) });
  const early = NAMES.flatMap((name, index) => [{ name, ...instanceOf(name) }, ...(index % 2 ? [handler(name)] : [])]);
  box.document([...early, ...NAMES.filter((_, index) => index % 2 === 0).map(handler)]);
}

/** Each trial starts with a new machine, on which the instances of `ready` are in order already. */
function reset(box: Sandbox, ready: readonly string[]) {
  for (const name of NAMES)
    for (const folder of ['files', 'loaded']) box.write(`${folder}/${name}`, ready.includes(name) ? 'new' : 'old');
  box.write('log', '');
}

async function retryAndCheck(box: Sandbox, ready: readonly string[], journalStart: number) {
  const readJournal = () =>
    box
      .read('journal.jsonl')
      .slice(journalStart)
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  const listBegun = () =>
    readLog(box)
      .filter((line) => line.startsWith('begin '))
      .map((line) => line.slice(6));
  const listNoted = () =>
    readJournal()
      .filter(({ event }) => event === 'setBegin')
      .map(({ name }) => name);
  expect(listNoted().slice(0, listBegun().length)).toEqual(listBegun());
  expect(await box.dsc(SET)).toMatchObject({ code: 0, stderr: '' });
  for (const name of NAMES)
    expect([name, box.read(`files/${name}`), box.read(`loaded/${name}`)]).toEqual([name, 'new', 'new']);
  expect(listNoted()).toEqual(expect.arrayContaining(listBegun()));
  expect(listBegun().filter((name) => ready.includes(name.replace('load ', '')))).toEqual([]);
  expect(readJournal().at(-1)).toMatchObject({ event: 'runEnd', outcome: 'finished', carried: [] });
}

const sizeOfJournal = (box: Sandbox) => (box.exists('journal.jsonl') ? box.read('journal.jsonl').length : 0);

testOnUnix('it kills a process group').each([0, 1, 2, 3, 4])(
  'after 10 kills with seed %i, each retry mends every instance and runs every handler that was due',
  sandboxed(async (box, round) => {
    // Each line of the log is a point. At the chosen one the whole process group dies, at once or a moment later.
    const point = `point() {
      echo "$1" >> "$SANDBOX/log"
      [ "$(wc -l < "$SANDBOX/log")" -eq "\${KILL_AT:-0}" ] || return 0
      [ "$KILL_AFTER" = 0 ] && kill -9 0
      (sleep "$KILL_AFTER"; kill -9 0) > /dev/null 2>&1 &
    }`;
    const file = `${point}; read -r input; name=\${input#*'"name":"'}; name=\${name%%'"'*}; path=$SANDBOX/files/$name`;
    const method = (script) => ({ executable: 'sh', args: ['-c', `${file}; ${script}`], input: 'stdin' });
    box.write('bin/file.dsc.resource.json', {
      $schema: 'https://aka.ms/dsc/schemas/v3/bundled/resource/manifest.json',
      ...{ type: 'App/File', version: '1.0.0', schema: { embedded: { type: 'object' } } },
      get: method(`point "get $name"; printf '{"name":"%s","text":"%s"}' "$name" "$(cat "$path")"`),
      set: method(
        'point "begin $name"; printf n > "$path"; point "half $name"; printf ew >> "$path"; point "end $name"',
      ),
    });
    const load = `${point}; point "begin load $0"; cp "$SANDBOX/files/$0" "$SANDBOX/loaded/$0"; point "end load $0"`;
    writeDocument(
      box,
      (name) => ({ type: 'App/File', properties: { name, text: 'new' } }),
      (name) => ({
        type: 'Microsoft.DSC.Transitional/RunCommandOnSet',
        properties: { executable: 'sh', arguments: ['-c', load, name] },
      }),
    );
    const trial = fc.record({ ready: fc.subarray(NAMES, { maxLength: 5 }), share: fc.nat(999), delay: fc.nat(12) });
    for (const [index, { ready, share, delay }] of fc
      .sample(trial, { seed: SEED + round, numRuns: 10, unbiased: true })
      .entries()) {
      reset(box, ready);
      const start = sizeOfJournal(box);
      // An instance that changes has eight points with its handler, and one that does not has one. A late kill needs time.
      const points = 8 * NAMES.length - 7 * ready.length - (index % 2 ? 30 : 0);
      const kill = {
        KILL_AT: String(1 + Math.floor((points * share) / 1000)),
        KILL_AFTER: index % 2 ? String((delay + 1) / 1000) : '0',
      };
      const child = spawn(programOf('dsc'), SET, {
        cwd: box.root,
        env: { ...box.env, ...kill },
        detached: true,
        stdio: 'ignore',
      });
      expect(await once(child, 'exit')).toEqual([null, 'SIGKILL']);
      await retryAndCheck(box, ready, start);
    }
  }),
);

test(
  'the same holds where dsc dies under a Set of a class, and under its handler',
  sandboxed(async (box) => {
    const stall = (what) =>
      `if ($env:STALL_AT -eq "${what}") { $null = New-Item "$env:SANDBOX/stalled"; Start-Sleep 600 }`;
    const [file, loaded] = ['files', 'loaded'].map((folder) => `"$env:SANDBOX/${folder}/$($this.Id)"`);
    box.module(
      'App',
      dscClass('File', {
        test: `return [IO.File]::ReadAllText(${file}) -eq 'new'`,
        set: `${log('begin $($this.Id)')}; [IO.File]::WriteAllText(${file}, 'new'); ${stall('$($this.Id)')}`,
      }) +
        dscClass('Load', {
          set: `${log('begin load $($this.Id)')}; ${stall('load $($this.Id)')}; [IO.File]::Copy(${file}, ${loaded}, $true)`,
        }),
    );
    const of = (type) => (Id) => ({ type, properties: { Id } });
    writeDocument(box, of('App/File'), of('App/Load'));
    for (const STALL_AT of ['file7', 'load file12']) {
      reset(box, ['file3']);
      const start = sizeOfJournal(box);
      const { child, done } = box.start('dsc', SET, { env: { STALL_AT } });
      await eventually(() => box.exists('stalled'));
      child.kill('SIGKILL');
      await done;
      fs.rmSync(box.path('stalled'));
      await retryAndCheck(box, ['file3'], start);
    }
  }),
);
