#!/usr/bin/env node
// The build copies this to dist/bin, once for each program. It runs our chunks from V8's compiled form of them, if
// the build was made by the same Node. That form lies beside the code and is never written at run time, so it needs no
// more trust than the code does.
const fs = require('node:fs');
const path = require('node:path');
const { Script } = require('node:vm');

const lib = path.join(__dirname, '..', 'lib');
const compiled = path.join(__dirname, '..', `compiled-${process.version}-${process.platform}-${process.arch}`);
const modules = new Map();

function readCompiled(name) {
  try {
    return fs.readFileSync(compiled + name);
  } catch {
    return undefined;
  }
}

function load(request) {
  if (!request.startsWith('.')) return require(request);
  if (!modules.has(request)) {
    const module = { exports: {} };
    modules.set(request, module);
    // All chunks lie in one folder, so each is asked for as `./name`.
    const name = path.sep + request.slice(2);
    // The build compiled the same text. V8 passes over the result where its own flags differ.
    const source = `(function (exports, require, module, __dirname) {${fs.readFileSync(lib + name, 'utf8')}\n})`;
    const script = new Script(source, { filename: lib + name, cachedData: readCompiled(name) });
    script.runInThisContext()(module.exports, load, module, lib);
  }
  return modules.get(request).exports;
}

load(`./${path.basename(__filename)}.js`);
