import { createModuleIndex } from '../powershell/modules';
import type { ModuleIndex } from '../powershell/modules/index-types';
import { createSession } from '../powershell/session/session';
import type { Session } from '../powershell/session/session-types';
import { createCatalog } from '../resources/catalog';
import type { Catalog } from '../resources/catalog-types';
import { guardCatalog } from '../resources/policy';
import { createContainerBuiltins } from './containers';
import { createDiscoverExtension } from './discover';
import { shipAdapters } from './powershell/adapters';
import { SCRIPT_KINDS, shipScript } from './powershell/scripts';
import { SETTINGS_BUILTIN } from './settings';
import { SIMPLE_BUILTINS } from './simple';

/** The parts that the commands of one run share. Making it reads nothing and starts nothing. */
export interface Runtime {
  readonly catalog: Catalog;
  readonly modules: ModuleIndex;
  readonly session: Session;
  close(): Promise<void>;
}

export function createRuntime(session: Session = createSession()): Runtime {
  const modules = createModuleIndex(session);
  const shipped = [
    ...shipAdapters({ session, modules }),
    ...SCRIPT_KINDS.map((kind) => shipScript(kind, session)),
    ...createContainerBuiltins(() => catalog),
    ...SIMPLE_BUILTINS,
    SETTINGS_BUILTIN,
  ];
  const close = (): Promise<void> => session.close();
  const shippedExtensions = [createDiscoverExtension()];
  const catalog: Catalog = guardCatalog(createCatalog({ shipped, shippedExtensions, release: close }));
  return { catalog, modules, session, close };
}
