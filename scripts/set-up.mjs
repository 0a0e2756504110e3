// Takes a checkout with only Node to one that runs: packages, build, pwsh.
import fs from 'node:fs';
import path from 'node:path';
import { installAndBuild, programOf, root, runNode } from './run.mjs';

/** Whether each package that we name and cannot do without is there, in its locked version. */
function hasPackages() {
  const read = (file) => JSON.parse(fs.readFileSync(path.join(root, file), 'utf8'));
  const { packages } = read('package-lock.json');
  const { dependencies, devDependencies } = packages[''];
  return Object.keys({ ...dependencies, ...devDependencies }).every((name) => {
    const file = `node_modules/${name}/package.json`;
    return fs.existsSync(path.join(root, file)) && read(file).version === packages[`node_modules/${name}`].version;
  });
}

if (hasPackages()) runNode(['scripts/build.mjs']);
else installAndBuild();
runNode([programOf('dsc-bridge'), 'setup']);
