// Command resources made of scripts, and a catalog that sees only them.
import { toJson, toPlain } from '../../src/base/json';
import { allowsManifest, checkManifest } from '../../src/policy/rules';
import { createCatalog } from '../../src/resources/discovery';
import type { Sandbox } from '../support/sandbox';
import { noted } from '../support/scripts';

export { js, noted } from '../support/scripts';

export const HEAD = { $schema: 'https://aka.ms/dsc/schemas/v3/bundled/resource/manifest.json', version: '1.0.0' };
export const OPEN_SCHEMA = { embedded: { type: 'object' } };
export const DOCUMENT = { whatIf: false, pretest: true };
export const DIRECT = { whatIf: false, pretest: false };

export const callsOf = (box: Sandbox) => (box.exists('calls') ? box.read('calls').trim().split('\n') : []);

export function writeResource(box: Sandbox, name: string, fields = {}, file = `bin/${name}.dsc.resource.json`) {
  return box.write(file, { ...HEAD, type: `Demo/${name}`, schema: OPEN_SCHEMA, ...fields });
}

export function writeExtension(box: Sandbox, name: string, fields = {}) {
  return box.write(`bin/${name}.dsc.extension.json`, { ...HEAD, type: `Demo/${name}`, ...fields });
}

export function writeAdapted(box: Sandbox, name: string, fields = {}) {
  const usual = { kind: 'resource', capabilities: ['get'], requireAdapter: 'Demo/Adapter', schema: {}, content: {} };
  return box.write(`bin/${name}.dsc.adaptedresource.json`, { ...HEAD, type: `Demo/${name}`, ...usual, ...fields });
}

export const newCatalog = (shipped = [], shippedExtensions = []) =>
  createCatalog({ shipped, shippedExtensions, guard: { allows: allowsManifest, check: checkManifest } });

/** A resource's operations in one context, taking and giving plain values. */
export async function open(box: Sandbox, name: string, options = {}) {
  const context = box.context(options);
  const resource = await newCatalog().find(context, { type: `Demo/${name}` });
  const call = (operation) => async (input?, more?) =>
    toPlain(await resource[operation](context, input === undefined ? undefined : toJson(input), more), true);
  return {
    context,
    resource,
    get: call('get'),
    test: call('test'),
    set: call('set'),
    delete: call('delete'),
    export: call('export'),
  };
}

export function define(box: Sandbox, fields, options = {}) {
  writeResource(box, 'Thing', fields);
  return open(box, 'Thing', options);
}

/** Methods that keep a state in a file, which starts as `{colour: 'red'}`. */
export function keepState(box: Sandbox) {
  box.write('state', '{"colour":"red"}');
  return {
    get: noted('get', `print(read('state'))`),
    set: noted('set', `write('state', input())`),
    delete: noted('delete', `write('state', { _exist: false }); print('noise')`),
  };
}

export const failureOf = (promise: Promise<unknown>) =>
  promise.then(
    () => Promise.reject(new Error('It did not fail.')),
    (error) => error,
  );
