// Runs before the tests. execa ships as ES modules only, which Jest cannot require, so they load this bundle of it.
import fs from 'node:fs';
import path from 'node:path';
import { build } from 'rolldown';

export default async function bundleExeca({ rootDir }) {
  const input = path.join(rootDir, 'node_modules/execa/index.js');
  const { output } = await build({ input, platform: 'node', write: false, output: { format: 'cjs' } });
  const file = path.join(rootDir, 'node_modules/.cache/execa.js');
  // Another run may be reading it.
  if (fs.existsSync(file) && fs.readFileSync(file, 'utf8') === output[0].code) return;
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, output[0].code);
}
