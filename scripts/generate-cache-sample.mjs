// Writes the sample of the current cache version, from the module in cache/samples/modules. Run it after a build.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const root = path.resolve(import.meta.dirname, '..');
const modules = path.join(root, 'cache', 'samples', 'modules');
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'dsc-cache-'));

try {
  const args = [path.join(root, 'dist', 'bin', 'dsc-bridge'), 'check', path.join(modules, 'Garden')];
  spawnSync(process.execPath, args, { env: { ...process.env, DSC_CACHE_DIR: scratch }, stdio: [0, 'ignore', 2] });
  const text = fs
    .readFileSync(path.join(scratch, 'PSAdapterCache.json'), 'utf8')
    .replace(/"Pwsh":.*,"Modules"/, '"Pwsh":{},"Modules"')
    .replaceAll(modules, '/opt/modules')
    .replace(/"(\d+):[\d.]+:[\d.]+:\d+"/g, '"$1:0:0:0"');
  const file = path.join(root, 'cache', 'samples', `PSAdapterCache.${JSON.parse(text).CacheSchemaVersion}.json`);
  fs.writeFileSync(file, text);
  console.log(`Wrote ${path.relative(root, file)}`);
} finally {
  fs.rmSync(scratch, { recursive: true });
}
