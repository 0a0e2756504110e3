import path from 'node:path';
import { PACKAGE_ROOT } from '../../base/paths';
import type { Session } from '../../powershell/session/session-types';
import type { InProcessMethods } from '../../resources/in-process';
import type { Resource, Shipped } from '../../resources/resource';

const DEFINITIONS = {
  'powershell-script': async () => (await import('./powershell-script')).definePowerShellScript,
  'dsc-script': async () => (await import('./dsc-script')).defineDscScript,
} satisfies Record<string, () => Promise<(session: Session) => InProcessMethods>>;

/** The names of the script resources' manifests, which `dsc-bridge script` takes. */
export type ScriptKind = keyof typeof DEFINITIONS;
export const SCRIPT_KINDS = Object.keys(DEFINITIONS) as ScriptKind[];

export function shipScript(kind: ScriptKind, session: Session): Shipped {
  return {
    file: path.join(PACKAGE_ROOT, 'manifests', 'builtin', `${kind}.dsc.resource.json`),
    async load(entry) {
      const { createInProcess } = await import('../../resources/in-process');
      const prepare: Resource['prepare'] = (context) => session.warm(context);
      return Object.assign(createInProcess(entry, (await DEFINITIONS[kind]())(session)), { prepare });
    },
  };
}
