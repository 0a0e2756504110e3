// An ESLint rule: imports point one way. It counts imports of types and imports on demand too, which the usual rules
// against cycles pass over.
import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';

/** Each import of a file of ours, with the place of its name in the text. */
function readImports(file, text) {
  return ts.preProcessFile(text).importedFiles.flatMap(({ fileName, pos }) => {
    const stem = path.resolve(path.dirname(file), fileName);
    const target = [`${stem}.ts`, path.join(stem, 'index.ts')].find((each) => fs.existsSync(each));
    return fileName.startsWith('.') && target ? [{ target, pos }] : [];
  });
}

const known = new Map();

function listTargets(file) {
  const { mtimeMs } = fs.statSync(file);
  if (known.get(file)?.mtimeMs !== mtimeMs) {
    known.set(file, { mtimeMs, imports: readImports(file, fs.readFileSync(file, 'utf8')) });
  }
  return known.get(file).imports.map(({ target }) => target);
}

/** The shortest chain of imports from one file to another, if there is one. */
function findChain(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, chain] of chains) {
    if (file === to) return chain;
    for (const next of listTargets(file)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return undefined;
}

/** What is wrong with an import between two parts of a folder. A part that `layers` does not name is above all. */
function checkLayers(folder, layers, file, target) {
  const [from, to] = [file, target].map((each) => path.relative(folder, each).split(path.sep)[0]);
  if (from === '..' || to === '..' || from === to) return undefined;
  const [own, other] = [from, to].map((part) => layers.findIndex((layer) => layer.includes(part)));
  if (own < 0 && !from.endsWith('.ts')) return `${from} has no layer: give it one in eslint.config.mjs.`;
  return own < 0 || (other >= 0 && other < own) ? undefined : `${from} must not know ${to}: see docs/architecture.md.`;
}

/** Its option gives the layers of each folder, the lowest first. The parts of one layer do not know each other. */
export const oneWayImports = {
  meta: { type: 'problem', schema: [{ type: 'object' }] },
  create: (context) => ({
    Program() {
      const { filename, sourceCode, options, cwd } = context;
      for (const { target, pos } of readImports(filename, sourceCode.text)) {
        const cycle = findChain(target, filename)?.map((each) => path.relative(cwd, each));
        const faults = Object.entries(options[0]).map(([folder, layers]) =>
          checkLayers(path.resolve(cwd, folder), layers, filename, target),
        );
        const message = faults.find(Boolean) ?? (cycle && `This import closes a cycle: ${cycle.join(' → ')}.`);
        if (message) context.report({ loc: sourceCode.getLocFromIndex(pos), message });
      }
    },
  }),
};
