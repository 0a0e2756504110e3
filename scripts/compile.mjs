// usage: node compile.mjs DIST
// Writes V8's compiled form of the two programs, which only this very Node can use. It needs no package, so that the
// Node of an archive can run it.
import fs from 'node:fs';
import path from 'node:path';
import v8 from 'node:v8';
import { Script } from 'node:vm';

const dist = process.argv[2];
const folder = path.join(dist, `compiled-${process.version}-${process.platform}-${process.arch}`);

/** Compiles every function of a chunk, wrapped as the launcher wraps it. */
function compileWhole(name) {
  const code = fs.readFileSync(path.join(dist, 'lib', name), 'utf8');
  const source = `(function (exports, require, module, __dirname) {${code}\n})`;
  v8.setFlagsFromString('--no-lazy');
  const script = new Script(source, { filename: `dist/lib/${name}` });
  // V8 records its flags in the result.
  v8.setFlagsFromString('--lazy');
  return script.createCachedData();
}

fs.mkdirSync(folder, { recursive: true });
for (const name of fs.readdirSync(path.join(dist, 'lib')).filter((each) => each.startsWith('dsc'))) {
  fs.writeFileSync(path.join(folder, name), compileWhole(name));
}
