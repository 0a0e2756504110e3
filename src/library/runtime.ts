import {
  DISCOVER_EXTENSION,
  SCRIPT_KINDS,
  shipAdapters,
  shipContainers,
  shipMofExtension,
  shipScript,
  STANDALONE,
} from '../builtin';
import { guardCatalog } from '../policy/guards';
import { allowsManifest, checkManifest } from '../policy/rules';
import { NESTED_ADAPTER, SINGLE_ADAPTER } from '../powershell/adapter';
import { createModuleIndex, type ModuleIndex } from '../powershell/modules';
import { createSession, type Session } from '../powershell/session/session';
import type { Catalog } from '../resources/catalog';
import { createCatalog } from '../resources/discovery';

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
    ...shipContainers(() => catalog),
    ...Object.values(STANDALONE),
  ];
  const close = (): Promise<void> => session.close();
  const expect: Catalog['expect'] = (context, type) => {
    if (type === NESTED_ADAPTER || type === SINGLE_ADAPTER) session.warm(context);
  };
  const catalog: Catalog = guardCatalog(
    createCatalog({
      shipped,
      shippedExtensions: [DISCOVER_EXTENSION, shipMofExtension(modules)],
      guard: { allows: allowsManifest, check: checkManifest },
      expect,
      release: close,
    }),
  );
  return { catalog, modules, session, close };
}
