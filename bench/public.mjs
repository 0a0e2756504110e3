// The works on real modules, which the user of the benchmark has put into one folder.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import { execFileSync } from 'node:child_process';
import { parseLines } from './ours.mjs';

const FILES = 20;

const countListed = (output) => parseLines(output).filter(({ type }) => type.startsWith('Microsoft365DSC/')).length;

/** How many resources each side lists goes to stderr, since Microsoft's adapter leaves out those that are no classes. */
export function listPublic(space, peer, isCold) {
  const env = { PSModulePath: space.publicModules, DSC_CACHE_DIR: space.path('cache-public') };
  const ours = {
    before: () => isCold && fs.rmSync(env.DSC_CACHE_DIR, { recursive: true, force: true }),
    commands: [space.dsc(['resource', 'list', '--adapter', 'Microsoft.Adapter/PowerShell'], env)],
    check: ([output]) => assert.ok(countListed(output) > 0),
  };
  const check = ([output]) => console.error(`Microsoft's adapter lists ${countListed(output)} of Microsoft365DSC.`);
  return [ours, peer && { ...peer.list({ isCold, env }), check }];
}

export function testPublic(space, peer) {
  const [Owner, Group] = [os.userInfo().username, execFileSync('id', ['-gn'], { encoding: 'utf8' }).trim()];
  const resources = Array.from({ length: FILES }, (_, n) => {
    const DestinationPath = space.write(`files/${n}`, `text ${n}`, 0o600);
    const properties = { DestinationPath, Ensure: 'Present', Type: 'File', Mode: '0600', Owner, Group };
    return { name: `file${n}`, type: 'nxtools/nxFile', properties };
  });
  const env = { PSModulePath: space.publicModules };
  const document = space.document([{ name: 'all', type: 'Microsoft.DSC/PowerShell', properties: { resources } }]);
  const ours = {
    commands: [space.dsc(['config', 'test', '--file', document], env)],
    check: ([output]) => assert.equal(JSON.parse(output).results[0].result.inDesiredState, true),
  };
  return [ours, peer?.testItems(resources, env)];
}
