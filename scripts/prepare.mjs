// Builds the package after `npm ci`, before `npm pack`, and when it is installed from a git URL.
//
// For a git URL, npm first runs `npm install` in a temporary clone, to get the packages that the build needs. Under
// `--global` that install inherits the flag. It then fetches nothing, and replaces the folder that the package is
// about to be unpacked into with a link to the clone, which is soon deleted. So we put the folder back and fetch the
// packages ourselves. `bundleDependencies` in package.json belongs to this: npm unpacks a package that bundles
// something before its dependencies, so none of them is written while the link stands. A packed package needs
// none of this, and `prepack` takes the key out of it: npm 10 treats all optional dependencies of a package that bundles
// as required, and installs those of every platform.
import fs from 'node:fs';
import path from 'node:path';
import { installAndBuild, root, runNode } from './run.mjs';

function findStrayLink({ _PACOTE_NO_PREPARE_, npm_config_global_prefix: prefix, npm_package_name: name }) {
  if (!_PACOTE_NO_PREPARE_ || !prefix) return undefined;
  const link = path.join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', name);
  return fs.existsSync(link) && fs.realpathSync(link) === root ? link : undefined;
}

const link = findStrayLink(process.env);
if (link !== undefined) {
  fs.unlinkSync(link);
  fs.mkdirSync(link);
} else if (fs.existsSync(path.join(root, 'node_modules', 'rolldown'))) {
  runNode(['scripts/build.mjs']);
} else {
  installAndBuild();
}
