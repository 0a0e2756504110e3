// Where a document and its modules came from, for policy to judge and for discovery to follow.
import { pathWithin, realPathOf } from '../system/files';

export interface ReadFile {
  /** Its full path. */
  readonly path: string;
  /** The very bytes that are used, so that the file cannot change between a check and its use. */
  readonly bytes: Buffer;
}

export interface OpenBundle {
  readonly file: ReadFile;
  /** Where it is unpacked. */
  readonly folder: string;
  /** The SHA-256 of each of its files, by its path in the bundle. */
  readonly hashes: ReadonlyMap<string, string>;
}

export interface LockedModule {
  readonly name: string;
  readonly folder: string;
  /** The SHA-256 of its content. */
  readonly hash: string;
}

/** The modules of a lock, which have been found to agree with it. */
export interface LockedModules {
  readonly file: ReadFile;
  /** The folder that holds them, as one of the module path does. */
  readonly root: string;
  /** Where the user keeps them. It is not `root` where they run from a private copy. */
  readonly place: string;
  /** By name, in lower case. */
  readonly modules: ReadonlyMap<string, LockedModule>;
  /** The full paths of the DSC manifests in them. */
  readonly manifests: readonly string[];
  /** Code of this file is about to run. It fails if its module, or one that this requires, has changed meanwhile. */
  confirm(file: string): void;
}

/** The locked module that a file really lies in. */
export function findLockedModule(lock: LockedModules | undefined, file: string): LockedModule | undefined {
  if (!lock) return undefined;
  const real = realPathOf(file);
  const [name = ''] = pathWithin(realPathOf(lock.root), real)?.split('/') ?? [];
  const module = lock.modules.get(name.toLowerCase());
  return module && pathWithin(realPathOf(module.folder), real) !== undefined ? module : undefined;
}
