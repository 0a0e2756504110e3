// The same works for Microsoft's adapter script, called as its manifests say. Their engine's own time is left out.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { checkExport, checkListing, checkState, parseLines } from './ours.mjs';
import { findModuleFile, makeInstances } from './samples.mjs';

export class Peer {
  #space;
  #folder;
  #single;
  #full;

  constructor(space, checkout) {
    this.#space = space;
    this.#folder = path.resolve(checkout, 'adapters', 'powershell');
    if (!fs.existsSync(this.#folder)) throw new Error(`'${checkout}' is not a checkout of PowerShell/DSC.`);
    const read = (name) => JSON.parse(fs.readFileSync(path.join(this.#folder, `${name}.dsc.resource.json`), 'utf8'));
    this.#single = read('PowerShell_adapter');
    this.#full = read('powershell');
  }

  #call({ args }, { type, input, env } = {}) {
    const expanded = args.flatMap((arg) => {
      if (typeof arg === 'string') return [arg];
      if (arg.resourceTypeArg) return [arg.resourceTypeArg, type];
      const file = findModuleFile(this.#space.env.PSModulePath, type);
      return [arg.resourcePathArg, arg.includeQuotes ? `"${file}"` : file];
    });
    // A home of its own, because its cache has the name of ours.
    const command = this.#space.command(this.#space.pwsh, expanded, { HOME: this.#space.path('peer-home'), ...env });
    return { ...command, cwd: this.#folder, stdin: input && JSON.stringify(input) };
  }

  /** Their engine has the adapter validate any input before an operation. */
  #validateAndRun(manifest, operation, call, check) {
    return {
      commands: [this.#call(manifest.validate, call), this.#call(manifest[operation], call)],
      check([verdict, output]) {
        assert.equal(JSON.parse(verdict).valid, true);
        check(JSON.parse(output));
      },
    };
  }

  list({ isCold, env }) {
    return {
      before: () => isCold && fs.rmSync(this.#space.path('peer-home/.dsc'), { recursive: true, force: true }),
      commands: [this.#call(this.#single.adapter.list, { env })],
      check: ([output]) => checkListing(output, 200),
    };
  }

  get() {
    const [instance] = makeInstances(1);
    const call = { type: instance.type, input: instance.properties };
    return this.#validateAndRun(this.#single, 'get', call, (state) => checkState(state, instance));
  }

  /** Each instance gets processes of its own, so one is timed and the time is multiplied. */
  testDirect(count) {
    const [{ type, properties }] = makeInstances(1);
    const check = (state) => assert.equal(state._inDesiredState, true);
    return { ...this.#validateAndRun(this.#single, 'test', { type, input: properties }, check), factor: count };
  }

  testItems(resources, env) {
    const input = { resources, metadata: { 'Microsoft.DSC': { context: 'configuration' } } };
    return this.#validateAndRun(this.#full, 'test', { input, env }, ({ result }) =>
      assert.equal(result.filter(({ properties }) => properties.InDesiredState).length, resources.length),
    );
  }

  exportAll(count) {
    const call = { type: makeInstances(1)[0].type, env: { BENCH_EXPORTS: String(count) } };
    return {
      commands: [this.#call(this.#single.export, call)],
      check: ([output]) => checkExport(parseLines(output), count),
    };
  }
}
