import path from 'node:path';
import { PACKAGE_ROOT } from '../../base/paths';
import type { InProcessMethods } from '../../resources/in-process';
import type { Shipped } from '../../resources/resource';

function ship(name: string, loadMethods: () => Promise<InProcessMethods>): Shipped {
  return {
    file: path.join(PACKAGE_ROOT, 'manifests', 'builtin', `${name}.dsc.resource.json`),
    load: async (entry) => (await import('./create')).createSimple(entry, await loadMethods()),
  };
}

/** By the name that `dsc-bridge builtin` takes. */
export const SIMPLE_BY_NAME = {
  'debug-echo': ship('debug-echo', async () => (await import('./echo')).ECHO),
  'os-info': ship('os-info', async () => (await import('./os-info')).OS_INFO),
  'run-command-on-set': ship('run-command-on-set', async () => (await import('./run-command')).RUN_COMMAND_ON_SET),
};

export const SIMPLE_BUILTINS: Shipped[] = Object.values(SIMPLE_BY_NAME);
