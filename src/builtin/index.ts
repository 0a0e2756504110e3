// The resources and the extensions that we ship. Each loads its code when it is first used.
import path from 'node:path';
import { errorAt, type Diagnostic } from '../base/diagnostics';
import { describeKind, isObject } from '../base/json';
import { PACKAGE_ROOT } from '../base/system/paths';
import { didYouMean } from '../base/text/match';
import {
  createPowerShellAdapter,
  NESTED_ADAPTER,
  SINGLE_ADAPTER,
  type AdapterOptions,
  type PowerShellAdapter,
} from '../powershell/adapter';
import type { ModuleIndex } from '../powershell/modules';
import type { Session } from '../powershell/session/session';
import type { Catalog } from '../resources/catalog';
import { remember } from '../resources/discovery/attempts';
import type { InProcessMethods } from '../resources/operations/in-process';
import type { Input, Resource, Shipped, ShippedExtension } from '../resources/resource';

const manifestAt = (...names: string[]): string => path.join(PACKAGE_ROOT, 'manifests', ...names);

const ship = (name: string, load: Shipped['load']): Shipped => ({
  file: manifestAt('builtin', `${name}.dsc.resource.json`),
  load,
});

const shipSimple = (name: string, loadMethods: () => Promise<InProcessMethods>): Shipped =>
  ship(name, async (entry) => (await import('./simple/create')).createSimple(entry, await loadMethods()));

const shipMethods = (name: string, loadMethods: () => Promise<InProcessMethods>): Shipped =>
  ship(name, async (entry) =>
    (await import('../resources/operations/in-process')).createInProcess(entry, await loadMethods()),
  );

/** Microsoft's engine has these too, and its own are used where both are installed. */
const forWindows = (shipped: Shipped): Shipped => ({ ...shipped, platform: 'win32', yields: true });

/** Those that need no catalog and no shared pwsh, by the name that `dsc-bridge builtin` takes. */
export const STANDALONE = {
  'debug-echo': shipSimple('debug-echo', async () => (await import('./simple/echo')).ECHO),
  'os-info': shipSimple('os-info', async () => (await import('./simple/os-info')).OS_INFO),
  'run-command-on-set': shipSimple(
    'run-command-on-set',
    async () => (await import('./simple/run-command')).RUN_COMMAND_ON_SET,
  ),
  'dsc-file': shipMethods('dsc-file', async () => (await import('./file')).defineFile()),
  'dsc-log': shipMethods('dsc-log', async () => (await import('./powershell/dsc-log')).DSC_LOG),
  settings: ship('settings', async (entry) => (await import('./settings/user')).createSettingsResource(entry)),
  policy: ship('policy', async (entry) => (await import('./settings/policy')).createPolicyResource(entry)),
  registry: forWindows(ship('registry', async (entry) => (await import('./windows/registry')).createRegistry(entry))),
  'registry-list': forWindows(
    ship('registry-list', async (entry) => (await import('./windows/registry')).createRegistryList(entry)),
  ),
  'reboot-pending': forWindows(
    shipSimple('reboot-pending', async () => (await import('./windows/reboot-pending')).REBOOT_PENDING),
  ),
};

/** Group, Assertion and Include. `getCatalog` gives the catalog that they are part of, where they find their members. */
export const shipContainers = (getCatalog: () => Catalog): Shipped[] =>
  (['group', 'assertion', 'include'] as const).map((name) =>
    ship(name, async (entry) => new (await import('./containers')).ContainerResource(entry, name, getCatalog)),
  );

/** `Microsoft.PowerShell/Discover`: finds the manifests that modules ship. */
export const DISCOVER_EXTENSION: ShippedExtension = {
  file: manifestAt('builtin', 'discover.dsc.extension.json'),
  discover: async (context) => (await import('../powershell/modules/manifest-files')).findManifestFiles(context),
};

/** `PSDesiredStateConfiguration/Mof`: runs a compiled MOF as a document. */
export const shipMofExtension = (modules: ModuleIndex): ShippedExtension => ({
  file: manifestAt('builtin', 'mof.dsc.extension.json'),
  import: async (context, file) => (await import('../convert/mof/import')).importMof(context, modules, file),
});

const DEFINITIONS = {
  'powershell-script': async () => (await import('./powershell/powershell-script')).definePowerShellScript,
  'dsc-script': async () => (await import('./powershell/dsc-script')).defineDscScript,
} satisfies Record<string, () => Promise<(session: Session) => InProcessMethods>>;

/** The names of the script resources' manifests, which `dsc-bridge script` takes. */
export type ScriptKind = keyof typeof DEFINITIONS;
export const SCRIPT_KINDS = Object.keys(DEFINITIONS) as ScriptKind[];

export const shipScript = (kind: ScriptKind, session: Session): Shipped =>
  ship(kind, async (entry) => {
    const { createInProcess } = await import('../resources/operations/in-process');
    const prepare: Resource['prepare'] = (context) => session.warm(context);
    return Object.assign(createInProcess(entry, (await DEFINITIONS[kind]())(session)), { prepare });
  });

/** The adapter, which also gives the built-in Script, File and Log to whoever asks, though it does not list them. */
export function openAdapter(options: AdapterOptions): PowerShellAdapter {
  const adapter = createPowerShellAdapter(options, async (parts) =>
    (await import('./powershell/composite')).openComposite(options, whole, parts),
  );
  const inbox = new Map([
    ['psdesiredstateconfiguration/script', shipScript('dsc-script', options.session)],
    ['psdesiredstateconfiguration/file', STANDALONE['dsc-file']],
    ['psdesiredstateconfiguration/log', STANDALONE['dsc-log']],
  ]);
  const loaded = new Map<Shipped, Promise<Resource>>();
  const load = async (shipped: Shipped): Promise<Resource> =>
    (await import('../resources/operations/in-process')).loadShipped(shipped);
  const whole: PowerShellAdapter = {
    ...adapter,
    find(context, query) {
      const shipped = inbox.get(query.type.toLowerCase());
      return shipped ? remember(loaded, shipped, () => load(shipped)) : adapter.find(context, query);
    },
  };
  return whole;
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
    file: manifestAt('adapter', `${name}.dsc.resource.json`),
    async load(entry) {
      const { createInProcess } = await import('../resources/operations/in-process');
      const resource = createInProcess(entry, {
        check: async (_, input) => [
          ...checkOwnProperties(entry.type, input),
          ...(await import('../powershell/adapter/run-as')).checkMisplacedRunAs(input),
        ],
      });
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
