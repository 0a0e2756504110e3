import path from 'node:path';
import { errorAt, type Diagnostic } from '../../base/diagnostics';
import { describeKind, isObject } from '../../base/json';
import { PACKAGE_ROOT } from '../../base/paths';
import { didYouMean } from '../../base/suggest';
import {
  createPowerShellAdapter,
  NESTED_ADAPTER,
  SINGLE_ADAPTER,
  type AdapterOptions,
  type PowerShellAdapter,
} from '../../powershell/adapter';
import type { Input, Resource, Shipped } from '../../resources/resource';
import { shipScript } from './scripts';

const SCRIPT_TYPE = 'psdesiredstateconfiguration/script';

/** The adapter, which also gives the built-in Script resource to whoever asks for it, though it does not list it. */
export function openAdapter(options: AdapterOptions): PowerShellAdapter {
  const adapter = createPowerShellAdapter(options);
  let script: Promise<Resource> | undefined;
  const loadScript = async (): Promise<Resource> =>
    (await import('../../resources/load-shipped')).loadShipped(shipScript('dsc-script', options.session));
  return {
    ...adapter,
    find: (context, query) =>
      query.type.toLowerCase() === SCRIPT_TYPE ? (script ??= loadScript()) : adapter.find(context, query),
  };
}

const OWN_PROPERTIES = ['resources', 'psmodulepath'];

/** A misspelt `psmodulepath` would run other code than was meant. Keys that are nothing like ours pass. */
function checkOwnProperties(type: string, input: Input): Diagnostic[] {
  return [...(isObject(input) ? input : [])].flatMap(([key, value]) => {
    const name = key.toLowerCase();
    if (name === 'psmodulepath' && typeof value !== 'string') {
      return errorAt('Invalid value', `'${key}' must be a string, but is ${describeKind(value)}.`, { path: [key] });
    }
    const hint = OWN_PROPERTIES.includes(name) ? '' : didYouMean(key, OWN_PROPERTIES);
    return hint ? errorAt('Unknown property', `${type} has no '${key}'.${hint}`, { path: [key], atKey: true }) : [];
  });
}

function shipAdapter(name: string, options: AdapterOptions): Shipped {
  return {
    file: path.join(PACKAGE_ROOT, 'manifests', 'adapter', `${name}.dsc.resource.json`),
    async load(entry) {
      const { createInProcess } = await import('../../resources/in-process');
      const resource = createInProcess(entry, { check: (_, input) => checkOwnProperties(entry.type, input) });
      return Object.assign(resource, { adapter: openAdapter(options) });
    },
  };
}

export function shipAdapters(parts: Pick<AdapterOptions, 'session' | 'modules'>): Shipped[] {
  return [
    shipAdapter('powershell-single', { ...parts, type: SINGLE_ADAPTER }),
    shipAdapter('powershell-nested', { ...parts, type: NESTED_ADAPTER }),
  ];
}
