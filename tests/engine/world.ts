// A machine in memory, whose resources note each call, and the means to run documents on it.
import fs from 'node:fs';
import { createContext, type ContextOptions } from '../../src/base/context';
import { DscError, failure, formatDiagnostic } from '../../src/base/diagnostics';
import { toJson, toPlain } from '../../src/base/json';
import { parseData } from '../../src/base/json/data';
import { parseJson } from '../../src/base/json/parser';
import { shipContainers, STANDALONE } from '../../src/builtin';
import { applyDocument } from '../../src/control';
import * as engine from '../../src/engine';
import type { Catalog } from '../../src/resources/catalog';
import { createInProcess, type InProcessMethods } from '../../src/resources/operations/in-process';
import { createEntry, type Resource } from '../../src/resources/resource';

export const ECHO = 'Microsoft.DSC.Debug/Echo';
export const STORE = 'Test/Store';

export const id = (type: string, name: string) => `resourceId('${type}', '${name}')`;
export const echo = (name, output, rest = {}) => ({ name, type: ECHO, properties: { output }, ...rest });
export const store = (name, value, rest = {}) => ({ name, type: STORE, properties: { key: name, value }, ...rest });
/** An instance whose state is whatever its properties are. */
export const parrot = (name, properties, rest = {}) => ({ name, type: 'Test/Parrot', properties, ...rest });
export const broken = (name, rest = {}) => ({ name, type: 'Test/Broken', properties: {}, ...rest });
export const installer = { name: 'installer', type: 'Test/Installer', properties: {} };

const holder =
  (type: string) =>
  (name, resources, properties = {}, rest = {}) => ({
    name,
    type,
    properties: { resources, ...properties },
    ...rest,
  });
export const group = holder('Microsoft.DSC/Group');
export const assertion = holder('Microsoft.DSC/Assertion');
export const nested = holder('Test/Adapter');
export const include = (name, properties, rest = {}) => ({ name, type: 'Microsoft.DSC/Include', properties, ...rest });

export const documentOf = (resources, rest = {}) => ({ $schema: engine.DOCUMENT_SCHEMA, ...rest, resources });
export const outputsOf = ({ results }) => results.map(({ result }) => result.actualState.output);

const STORE_SCHEMA = {
  type: 'object',
  additionalProperties: false,
  required: ['key'],
  properties: { key: { type: 'string' }, value: { type: ['string', 'object', 'null'] }, _exist: { type: 'boolean' } },
};

const OPERATIONS = {
  get: engine.getDocument,
  test: engine.testDocument,
  set: (context, catalog, request, options) => applyDocument(context, catalog, request, { lock: false, ...options }),
  export: engine.exportDocument,
  validate: engine.validateDocument,
  resolve: engine.resolveDocument,
};

type Options = Record<string, unknown> & { parameters?: object; file?: string; context?: ContextOptions };

export class World {
  values = new Map<string, unknown>();
  /** Each set of a store, and each secret that was read. */
  calls: string[] = [];
  traces: string[] = [];
  /** What the adapter was given to say where to look. */
  adapterProperties: unknown;
  env: Record<string, string> = {};
  #installed = new Map<string, Resource>();
  #found: Map<string, Resource> | undefined;

  catalog: Catalog = {
    find: async (_context, { type }) => {
      const found = await this.#find(type);
      if (!found) throw failure('Resource not found', type, { kind: 'not-found' });
      return found;
    },
    refresh: () => (this.#found = undefined),
    readSecret: async (_context, name) => {
      this.calls.push(`secret ${name}`);
      return `${name}-from-the-vault`;
    },
    list: async () => [],
    listExtensions: async () => [],
    importFile: async () => undefined,
    expect: () => undefined,
  };

  constructor(readonly cwd = '/nowhere') {
    const stateOf = (key) => toJson({ key, value: this.values.get(key) ?? null } as never);
    this.install(STORE, {
      schema: async () => toJson(STORE_SCHEMA),
      get: (_, input: never) => stateOf((input as Map<string, string>).get('key')),
      set: (_, input) => {
        const { key, value } = toPlain(input) as { key: string; value: unknown };
        this.calls.push(`set ${key}`);
        this.values.set(key, value);
        return undefined;
      },
      export: () => [...this.values.keys()].map(stateOf),
      identify: (input) => String(input.get('key')),
    });
    const repeat = (_, input) => ({ state: input });
    this.install('Test/Parrot', { get: (_, input) => input, test: repeat, set: repeat, export: (_, input) => [input] });
    const fail = () => Promise.reject(failure('The disk is on fire'));
    this.install('Test/Broken', { get: fail, set: fail });
    this.#install('Test/Installer', () => this.install('Test/Late', { get: (_, input) => input, set: repeat }));
    Object.assign(this.install('Test/Adapter', {}, { kind: 'adapter' }), {
      adapter: {
        inputKind: 'full',
        list: async () => [...this.#installed.values()].map(({ entry }) => entry),
        find: (_context, { type, properties }) => {
          this.adapterProperties = toPlain(properties);
          return this.#find(type);
        },
      },
    });
  }

  install(type: string, methods: InProcessMethods, entry = {}): Resource {
    const capabilities = (['get', 'set', 'test', 'delete', 'export'] as const).filter((name) => name in methods);
    const given = { type, version: '1.0.0', capabilities, path: '', directory: '', ...entry };
    const check = methods.schema ? {} : { check: () => [] };
    const resource = createInProcess(createEntry(given), { ...check, ...methods });
    this.#installed.set(type.toLowerCase(), resource);
    return resource;
  }

  /** A resource that is never in its desired state, and whose set does `work`. */
  #install(type: string, work: () => unknown): void {
    const test = () => ({ state: toJson({ _inDesiredState: false }) });
    this.install(type, { get: () => new Map(), test, set: () => void work() });
  }

  /** An instance whose set does `work`. */
  doing(work: () => unknown) {
    this.#install('Test/Worker', work);
    this.catalog.refresh();
    return { name: 'worker', type: 'Test/Worker', properties: {} };
  }

  async #find(type: string): Promise<Resource | undefined> {
    if (!this.#found) {
      this.#found = new Map(this.#installed);
      for (const { file, load } of [...Object.values(STANDALONE), ...shipContainers(() => this.catalog)]) {
        const text = fs.readFileSync(file, 'utf8');
        const { type, kind, version, ...methods } = JSON.parse(text);
        const capabilities = (['get', 'set', 'test', 'export'] as const).filter((name) => name in methods);
        const entry = { type, kind, version, capabilities, path: file, directory: '', manifest: parseJson(text) };
        this.#found.set(type.toLowerCase(), await load(createEntry(entry)));
      }
    }
    return this.#found.get(type.toLowerCase());
  }

  context(options: ContextOptions = {}) {
    const onTrace = ({ level, message }) => this.traces.push(`${level}: ${message}`);
    return createContext({ platform: process.platform, env: this.env, cwd: this.cwd }, { onTrace, ...options });
  }

  /** Runs a document given as text, as an object or as its list of instances. */
  async run(operation: keyof typeof OPERATIONS, document, { parameters, file, context, ...rest }: Options = {}) {
    const value = Array.isArray(document) ? documentOf(document) : document;
    const text = typeof value === 'string' ? value : JSON.stringify(value, null, 1);
    const request = {
      document: await parseData(text, file ?? 'site.yaml'),
      file: file === undefined ? undefined : { path: file, bytes: Buffer.from(text) },
      parameters: await Promise.all(
        [parameters ?? []].flat().map((each) => parseData(JSON.stringify({ parameters: each }), 'values.json')),
      ),
    };
    const result = await OPERATIONS[operation](this.context(context), this.catalog, request, rest);
    return JSON.parse(JSON.stringify(toPlain(result)));
  }

  /** The failure that a run must end in, with its messages as text. */
  async fail(...args: Parameters<World['run']>) {
    const error = await this.run(...args).then(
      () => new Error('It did not fail'),
      (thrown) => thrown,
    );
    if (!(error instanceof DscError)) throw error;
    const lines = error.diagnostics.map((each) => formatDiagnostic({ ...each, range: undefined }));
    return { kind: error.kind, diagnostics: error.diagnostics, lines, text: error.message };
  }
}
