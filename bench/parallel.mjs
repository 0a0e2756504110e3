// The works that run many instances at a time.
import assert from 'node:assert/strict';
import { checkState, writeCommand } from './ours.mjs';

const INSTANCES = 64;
const WAIT_MS = 250;

const WAITING_CLASS = `
[DscResource()]
class Remote {
    [DscProperty(Key)] [string] $Name
    [DscProperty(NotConfigurable)] [string] $Status

    [Remote] Get() {
        Start-Sleep -Milliseconds ${WAIT_MS}
        return [Remote] @{ Name = $this.Name; Status = "seen $($this.Name)" }
    }

    [bool] Test() {
        Start-Sleep -Milliseconds ${WAIT_MS}
        return $true
    }

    [void] Set() { }
}
`;

const listInstances = (type) =>
  Array.from({ length: INSTANCES }, (_, n) => ({ name: `item${n}`, type, properties: { Name: `item${n}` } }));

export const withParallel = (work, count) => ({
  ...work,
  commands: work.commands.map((command) => ({ ...command, args: [...command.args, '--parallel', String(count)] })),
});

export function testWaitingClasses(space) {
  const manifest = "@{ RootModule = 'Slow.psm1'; ModuleVersion = '1.0.0'; DscResourcesToExport = 'Remote' }";
  space.write('slow/Slow/Slow.psd1', manifest);
  space.write('slow/Slow/Slow.psm1', WAITING_CLASS);
  const instances = listInstances('Slow/Remote');
  const env = { PSModulePath: `${space.path('slow')}:${space.env.PSModulePath}` };
  return {
    commands: [space.dsc(['config', 'test', '--file', space.document(instances)], env)],
    check([output]) {
      const { results } = JSON.parse(output);
      instances.forEach((instance, index) => checkState(results[index].result.actualState, instance));
      assert.ok(results.every(({ result }) => result.inDesiredState));
    },
  };
}

export function getWaitingCommands(space) {
  const program = space.write('commands/slow', `#!/bin/sh\nsleep ${WAIT_MS / 1000}\ncat\n`, 0o755);
  const instances = listInstances('Bench/Slow');
  const env = writeCommand(space, 'Bench/Slow', program, { Name: { type: 'string' } });
  return {
    commands: [space.dsc(['config', 'get', '--file', space.document(instances)], env)],
    check: ([output]) =>
      assert.deepEqual(
        JSON.parse(output).results.map(({ result }) => result.actualState),
        instances.map(({ properties }) => properties),
      ),
  };
}

/** Instances that cost next to nothing. They depend on each other as a tree does, and every tenth refers to another. */
export function scheduleEchoes(space, count) {
  const instances = Array.from({ length: count }, (_, n) => ({
    name: `e${n}`,
    type: 'Microsoft.DSC.Debug/Echo',
    dependsOn: n > 0 ? [`e${n >> 1}`] : [],
    properties: { output: n % 10 === 9 ? `[add(reference('e${n - 5}').output, 5)]` : n },
  }));
  const work = {
    commands: [space.dsc(['config', 'get', '--file', space.document(instances)])],
    check: ([output]) =>
      assert.deepEqual(
        JSON.parse(output).results.map(({ result }) => result.actualState.output),
        [...instances.keys()],
      ),
  };
  return withParallel(work, 8);
}
