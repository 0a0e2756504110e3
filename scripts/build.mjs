// Builds dist/:
//   bin/         a launcher for each program
//   lib/         the programs and the library entry, each split wherever its source imports on demand
//   compiled-*/  V8's compiled form of the programs, for the Node that ran the build
//   types/       the library's declarations, which take most of the time; --no-types leaves them out
import fs from 'node:fs';
import path from 'node:path';
import { build } from 'rolldown';
import { root, runNode, UNBUNDLED } from './run.mjs';

const PROGRAMS = { dsc: 'src/cli/dsc/bin.ts', 'dsc-bridge': 'src/cli/bridge/bin.ts' };
/** What every command loads before it asks for a host. Its many small parts are quicker to read as one chunk. */
const FRONT = { name: 'front', test: /src[\\/](cli[\\/]shell[\\/]process-io|host[\\/]with-host)\.ts$/ };
/** The same for what a command loads to have the host run it. */
const CLIENT = { name: 'client', test: /src[\\/]host[\\/]client\.ts$/ };

const dist = path.join(root, 'dist');

/** Gives the files under `folder` this code in the place of a module of Node's. */
function standIn(folder, name, code) {
  const id = `\0${name}`;
  return {
    name: `stand-in-${name}`,
    resolveId: {
      filter: { id: new RegExp(`^node:${name}$`) },
      handler: (_, importer) => (path.normalize(importer).startsWith(path.join(root, folder, path.sep)) ? id : null),
    },
    load: { filter: { id: new RegExp(`^${id}$`) }, handler: () => code },
  };
}

const STAND_INS = [
  // A default import would copy all the members of these, anew in each chunk.
  ...['fs', 'os', 'path'].map((name) => standIn('src', name, `export default require('node:${name}');`)),
  // This one loads Node's streams and sockets, for a kind of subcommand that we do not have.
  standIn(
    'node_modules/commander',
    'child_process',
    `exports.spawn = (...args) => require('child_process').spawn(...args);`,
  ),
];

/** Each entry has chunks of its own: shared ones would be smaller, and so more to read for a command. */
async function bundle(name, input) {
  const { output } = await build({
    cwd: root,
    input: { [name]: input },
    platform: 'node',
    external: UNBUNDLED,
    plugins: STAND_INS,
    transform: { target: 'node20' },
    checks: { ineffectiveDynamicImport: false },
    write: false,
    output: {
      format: 'cjs',
      chunkFileNames: `${name}.[name].js`,
      codeSplitting: { groups: [FRONT, CLIENT] },
      dynamicImportInCjs: false,
      comments: { legal: true, annotation: false, jsdoc: false },
    },
  });
  return output;
}

function write(folder, name, content, mode) {
  fs.mkdirSync(path.join(dist, folder), { recursive: true });
  fs.writeFileSync(path.join(dist, folder, name), content, { mode });
}

fs.rmSync(dist, { recursive: true, force: true });
for (const chunk of await bundle('index', 'src/index.ts')) write('lib', chunk.fileName, chunk.code);
for (const [name, input] of Object.entries(PROGRAMS)) {
  for (const chunk of await bundle(name, input)) write('lib', chunk.fileName, chunk.code);
  write('bin', name, fs.readFileSync(path.join(root, 'scripts', 'launcher.cjs')), 0o755);
}
runNode(['scripts/compile.mjs', dist]);
if (!process.argv.includes('--no-types')) runNode(['node_modules/typescript/bin/tsc', '-p', 'tsconfig.types.json']);
