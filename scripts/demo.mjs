// Lists the sample module's resources, applies a sample document in a scratch folder, and applies it again.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { programOf, root, runNode } from './run.mjs';

const DOCUMENT = 'app.dsc.yaml';

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'dsc-demo-'));
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));
fs.copyFileSync(path.join(root, 'fixtures', 'documents', DOCUMENT), path.join(scratch, DOCUMENT));
const env = { ...process.env, PSModulePath: path.join(root, 'fixtures', 'modules'), DSC_CACHE_DIR: scratch };

function show(title, command) {
  console.log(`\n# ${title}\n$ dsc ${command}`);
  runNode([programOf('dsc'), ...command.split(' ')], { cwd: scratch, env });
}

show('The classes of the sample module', 'resource list --adapter Microsoft.Adapter/PowerShell -o table-no-truncate');
show(`Apply a document in ${scratch}`, `config set --file ${DOCUMENT} -o summary`);
show('A second run changes nothing', `config set --file ${DOCUMENT} -o summary`);
console.log('\nNext: docs/getting-started.md');
