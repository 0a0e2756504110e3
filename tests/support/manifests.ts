// The commands of the manifests that a package ships, and how Microsoft's engine starts one.
import fs from 'node:fs';
import path from 'node:path';
import { IS_WINDOWS } from './platform';
import { PACKAGE, programOf, type Sandbox } from './sandbox';

export function listCommands(root: string) {
  const commands = [];
  for (const name of fs.readdirSync(path.join(root, 'manifests'), { recursive: true, encoding: 'utf8' })) {
    const file = path.join(root, 'manifests', name);
    if (!file.endsWith('.json')) continue;
    JSON.parse(fs.readFileSync(file, 'utf8'), (_key, value) => {
      if (typeof value?.executable === 'string') commands.push({ ...value, file });
      return value;
    });
  }
  return commands;
}

/** With no shell, in the manifest's folder. On Windows only an .exe will do. */
export function startAsMicrosoftDoes(box: Sandbox, { executable, file }, args: string[], env = {}) {
  const cwd = path.dirname(file);
  const program = executable.includes('/') ? path.join(cwd, executable) : executable;
  return box.run(program + (IS_WINDOWS ? '.exe' : ''), args, { cwd, env });
}

/** Copies the manifests, which makes them strangers to our engine, with programs for them to find. It gives their folder. */
export function copyManifests(box: Sandbox): string {
  fs.cpSync(path.join(PACKAGE, 'manifests'), box.path('copy/manifests'), { recursive: true });
  for (const name of ['dsc', 'dsc-bridge'])
    box.write(`copy/dist/bin/${name}`, `require(${JSON.stringify(programOf(name))})`);
  return box.path('copy/manifests');
}
