// The works of our own programs, and of the floors that they are held against.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { countClasses, makeInstances } from './samples.mjs';

const COMMAND_INSTANCES = 200;

export const parseLines = (text) => text.split('\n').filter(Boolean).map(JSON.parse);

export function checkState(state, { properties }) {
  assert.deepEqual({ ...state }, { ...properties, Status: `seen ${properties.Name}` });
}

export function checkListing(output, modules) {
  assert.equal(new Set(parseLines(output).map(({ type }) => type)).size, countClasses(modules));
}

export function checkExport(states, count) {
  assert.equal(states.length, count);
  assert.ok(states.every(({ Name, Size }, index) => Name === `item${index + 1}` && Size === index + 1));
}

export function list(space, { modules = 200, isCold }) {
  const env = { PSModulePath: space.modules(modules), DSC_CACHE_DIR: space.path(`cache-${modules}`) };
  return {
    before: () => isCold && fs.rmSync(env.DSC_CACHE_DIR, { recursive: true, force: true }),
    commands: [space.dsc(['resource', 'list', '--adapter', 'Microsoft.Adapter/PowerShell'], env)],
    check: ([output]) => checkListing(output, modules),
  };
}

export function get(space) {
  const [instance] = makeInstances(1);
  return {
    commands: [space.dsc(['resource', 'get', '-r', instance.type, '-i', JSON.stringify(instance.properties)])],
    check: ([output]) => checkState(JSON.parse(output).actualState, instance),
  };
}

/** The same get as a script of its own would make it. */
export function getByScript(space) {
  const [instance] = makeInstances(1);
  const [module, name] = instance.type.split('/');
  const script = `$module = Import-Module ${module} -PassThru
    & $module { ([${name}] @{ Name = 'item0'; Ensure = 'Present'; Size = 0; Tags = 'a', 'b' }).Get().Status }`;
  return {
    commands: [
      space.command(space.pwsh, ['-NoProfile', '-NonInteractive', '-File', space.write('get.ps1', script)], {
        HOME: space.path('peer-home'),
      }),
    ],
    check: ([output]) => assert.equal(output.trim(), `seen ${instance.name}`),
  };
}

/** A get that finds no host, and leaves one. That host is stopped before the next work. */
export function getAndLeaveHost(space) {
  const work = get(space);
  const [command] = work.commands;
  return {
    ...work,
    commands: [{ ...command, env: { ...command.env, DSC_HOST: 'auto' } }],
    after: () => space.dismissHost(),
  };
}

export function runDirect(space, operation, count) {
  const instances = makeInstances(count);
  return {
    commands: [space.dsc(['config', operation, '--file', space.document(instances)])],
    check([output]) {
      const { results } = JSON.parse(output);
      instances.forEach((instance, index) => checkState(results[index].result.actualState, instance));
      if (operation === 'test') assert.ok(results.every(({ result }) => result.inDesiredState));
    },
  };
}

export function testNested(space, count) {
  const resources = makeInstances(count);
  const document = space.document([{ name: 'all', type: 'Microsoft.DSC/PowerShell', properties: { resources } }]);
  return {
    commands: [space.dsc(['config', 'test', '--file', document])],
    check([output]) {
      const [{ result }] = JSON.parse(output).results;
      assert.equal(result.inDesiredState, true);
      resources.forEach((instance, index) => {
        const { InDesiredState, ...state } = result.actualState.result[index].properties;
        assert.equal(InDesiredState, true);
        checkState(state, instance);
      });
    },
  };
}

export const exportAll = (space, count) => ({
  commands: [space.dsc(['resource', 'export', '-r', makeInstances(1)[0].type], { BENCH_EXPORTS: String(count) })],
  check: ([output]) =>
    checkExport(
      JSON.parse(output).resources.map(({ properties }) => properties),
      count,
    ),
});

export function compute(space, env) {
  const getScript = '$sum = 0; for ($i = 0; $i -lt 21000000; $i++) { $sum += $i % 7 }; $sum';
  const type = 'Microsoft.DSC.Transitional/PowerShellScript';
  return {
    commands: [space.dsc(['resource', 'get', '-r', type, '-i', JSON.stringify({ getScript })], env)],
    check: ([output]) => assert.equal(JSON.parse(output).actualState.output, 63_000_000),
  };
}

export const printVersion = (space) => ({
  commands: [space.dsc(['--version'])],
  check: ([output]) => assert.match(output, /^dsc \d/),
});

export const startNode = (space) => ({
  commands: [space.command(process.execPath, [space.write('empty.js', '')])],
  check: ([output]) => assert.equal(output, ''),
});

const writeProgram = (space) => space.write('commands/mirror', '#!/bin/sh\ncat\n', 0o755);
const listNumbers = () => Array.from({ length: COMMAND_INSTANCES }, (_, n) => ({ n }));

/** Writes the manifest of a command resource, and gives the variables with which it is found. */
export function writeCommand(space, type, executable, properties) {
  const manifest = {
    $schema: 'https://aka.ms/dsc/schemas/v3/bundled/resource/manifest.json',
    type,
    version: '1.0.0',
    get: { executable, input: 'stdin' },
    schema: { embedded: { type: 'object', properties } },
  };
  space.write(`commands/${type.replace('/', '.')}.dsc.resource.json`, JSON.stringify(manifest));
  return { PATH: `${space.path('commands')}:${space.env.PATH}` };
}

export function getCommands(space) {
  const type = 'Bench/Mirror';
  const env = writeCommand(space, type, writeProgram(space), { n: { type: 'integer' } });
  const instances = listNumbers().map((properties) => ({ name: `n${properties.n}`, type, properties }));
  return {
    commands: [space.dsc(['config', 'get', '--file', space.document(instances)], env)],
    check: ([output]) =>
      assert.deepEqual(
        JSON.parse(output).results.map(({ result }) => result.actualState),
        listNumbers(),
      ),
  };
}

export function spawnCommands(space) {
  const loop = `for (let n = 0; n < ${COMMAND_INSTANCES}; n++) {
    const input = JSON.stringify({ n }) + '\\n';
    require('node:fs').writeSync(1, require('node:child_process').execFileSync(process.argv[2], { input }));
  }`;
  const args = [space.write('loop.js', loop), writeProgram(space)];
  return {
    commands: [space.command(process.execPath, args)],
    check: ([output]) => assert.deepEqual(parseLines(output), listNumbers()),
  };
}
