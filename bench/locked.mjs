// One document on the same modules twice: locked beside it, and on the module path.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { runDirect } from './ours.mjs';
import { writeModules } from './samples.mjs';

const [MODULES, FILES, INSTANCES] = [50, 20, 20];

const sha256 = (content) => createHash('sha256').update(content).digest('hex');

function writeSite(space) {
  const root = space.path('site', 'dsc_modules');
  writeModules(root, MODULES);
  const modules = {};
  for (const name of fs.readdirSync(root)) {
    const scripts = Array.from({ length: FILES - 2 }, (_, index) => `Private/Helper${index}.ps1`);
    for (const script of scripts) space.write(`site/dsc_modules/${name}/1.0.0/${script}`, `# ${script}\n`.repeat(200));
    const lines = [`${name}.psd1`, `${name}.psm1`, ...scripts]
      .sort()
      .map((file) => `${sha256(fs.readFileSync(path.join(root, name, '1.0.0', file)))}  ${file}\n`);
    modules[name] = { version: '1.0.0', repository: 'Bench', hash: `sha256:${sha256(lines.join(''))}` };
  }
  space.write('site/dsc.lock.json', JSON.stringify({ lockVersion: 1, modules }));
}

export function testLockedAndNot(space) {
  if (!fs.existsSync(space.path('site'))) writeSite(space);
  const { commands, check } = runDirect(space, 'test', INSTANCES);
  const plain = commands[0].args.at(-1);
  const locked = space.write('site/site.json', fs.readFileSync(plain));
  const test = (file, PSModulePath) => ({
    commands: [space.dsc(['config', 'test', '--file', file], { PSModulePath })],
    check,
  });
  return [test(locked, space.path('no-modules')), test(plain, space.path('site', 'dsc_modules'))];
}
