// usage: npm run package [-- linux|windows...] [--out FOLDER]
// Makes the archives that need no Node, and SHA256SUMS beside them. On Linux it makes both, and on Windows its own.
import fs from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { root } from '../run.mjs';
import { listChecksums, makeArchive } from './archive.mjs';

const { values, positionals } = parseArgs({ options: { out: { type: 'string' } }, allowPositionals: true });
const folder = path.resolve(values.out ?? path.join(root, 'release'));
const systems =
  positionals.length > 0 ? positionals : process.platform === 'win32' ? ['windows'] : ['linux', 'windows'];

try {
  for (const system of systems) console.log(await makeArchive(system, folder));
  const archives = fs.readdirSync(folder).filter((name) => /\.(zip|tar\.gz)$/.test(name));
  fs.writeFileSync(path.join(folder, 'SHA256SUMS'), listChecksums(folder, archives));
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
