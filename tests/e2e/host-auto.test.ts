import fs from 'node:fs';
import { dsc, echo, writePolicy } from '../cli/in-process';
import { reporting } from '../support/classes';
import { testUnless } from '../support/platform';
import { DSC_FOLDER, eventually, sandboxed, type Sandbox } from '../support/sandbox';

const GET = ['-l', 'debug', 'resource', 'get', '-r', 'Desk/Pid', '-i', '{"Id":"a"}'];
const AUTO = { env: { DSC_HOST: 'auto' } };
const LEAVES = 'Starting a host for later commands';

const status = async (box: Sandbox) => (await box.bridge(['host', 'status', '-o', 'json'])).json;

function prepare(box: Sandbox) {
  box.module('Desk', reporting('Pid', '$global:PID'));
  box.defer(() => box.bridge(['host', 'stop']));
}

async function awaitHost(box: Sandbox, but?: number): Promise<number> {
  await eventually(async () => ![undefined, but].includes((await status(box)).pid));
  return (await status(box)).pid;
}

test(
  'the first command that needs pwsh leaves a host, which serves the next, and is replaced once it has died',
  sandboxed(async (box) => {
    prepare(box);
    const without = [
      await box.dsc(GET),
      await box.dsc(GET, { env: { ...AUTO.env, DSC_NO_HOST: '1' } }),
      await box.dsc(['-l', 'debug', 'config', 'get', '-f', box.document([echo('e', 1)])], AUTO),
    ];
    expect(without.filter(({ code, stderr }) => code !== 0 || stderr.includes(LEAVES))).toEqual([]);

    box.write(`${DSC_FOLDER}/dsc.settings.json`, { host: 'auto' });
    expect((await box.bridge(['get', '-r', 'Desk/Pid'], { stdin: '{"Id":"a"}' })).code).toBe(0);
    const host = await awaitHost(box);
    const served = await box.dsc(GET);
    expect(served.stderr).toContain(`The host with the process id ${host} runs`);
    expect(served.stderr).not.toContain(LEAVES);
    expect((await status(box)).sessions).toEqual([{ pid: Number(served.json.actualState.Seen), busy: false }]);

    process.kill(host, 'SIGKILL');
    expect((await box.dsc(GET)).stderr).toContain(LEAVES);
    await awaitHost(box, host);
  }),
);

testUnless(process.platform !== 'linux', 'it reads /proc')(
  'many commands at once leave one host, which holds none of their files and not their folder',
  sandboxed(async (box) => {
    prepare(box);
    const listHosts = () =>
      fs.readdirSync('/proc').filter((pid) => {
        try {
          const read = (name) => fs.readFileSync(`/proc/${pid}/${name}`, 'utf8');
          return /^\d/.test(pid) && read('cmdline').includes('--unasked') && read('environ').includes(box.root);
        } catch {
          return false;
        }
      });
    const script = 'for n in 1 2 3 4; do dsc "$@" 7> held 200> held & done; wait';
    expect((await box.run('bash', ['-c', script, 'bash', ...GET], AUTO)).stderr).toContain(LEAVES);
    const host = await awaitHost(box);
    await eventually(() => listHosts().join() === String(host));
    await eventually(async () => (await status(box)).sessions.length === 1);
    const links = ['cwd', ...fs.readdirSync(`/proc/${host}/fd`).map((name) => `fd/${name}`)];
    const held = links
      .filter((name) => fs.existsSync(`/proc/${host}/${name}`))
      .map((name) => fs.readlinkSync(`/proc/${host}/${name}`));
    expect(held.filter((target) => target === box.root || target.endsWith('held'))).toEqual([]);
  }),
);

test(
  'policy can forbid it, and a word that is none is warned of',
  sandboxed(async (box) => {
    const show = async (DSC_HOST: string) => {
      const { lines, stderr } = await dsc(box, ['settings', 'show', '-o', 'json'], { env: { DSC_HOST } });
      const { value, origin } = lines.find(({ name }) => name === 'host');
      return [value, origin, stderr.includes('Invalid DSC_HOST')];
    };
    expect(await show('Auto')).toEqual(['auto', 'variable', false]);
    expect(await show('yes')).toEqual(['off', 'variable', true]);
    writePolicy(box, { host: 'off' });
    expect(await show('auto')).toEqual(['off', 'policy', false]);
  }),
);
