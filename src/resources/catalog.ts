import type { Context } from '../base/context';
import type { Json } from '../base/json';
import type { Data, DataOptions } from '../base/json/data';
import type { AdaptedQuery, Resource, ResourceEntry } from './resource';

export interface ResourceQuery extends AdaptedQuery {
  /** The adapter that must run it. */
  readonly adapter?: string;
}

export interface ListOptions {
  /** A type, or a pattern with `*`. */
  readonly filter?: string;
  /** List what the adapters that match this pattern have, in place of manifests. */
  readonly adapter?: string;
  readonly description?: string;
  readonly tags?: readonly string[];
}

export interface ImportOptions extends DataOptions {
  /** The content that policy has judged, for an extension of our own. */
  readonly bytes?: Buffer;
}

/** One line of `dsc extension list`. */
export type ExtensionEntry = {
  readonly type: string;
  readonly version: string;
  readonly capabilities: readonly ('discover' | 'secret' | 'import')[];
  readonly import: Json;
  readonly path: string;
  readonly deprecation_message: string | null;
  readonly description: string | null;
  readonly directory: string;
  readonly author: string | null;
  readonly manifest: Json;
};

/** The resources and extensions of a machine. Nothing is read until it is asked for. */
export interface Catalog {
  list(context: Context, options?: ListOptions): Promise<ResourceEntry[]>;
  /** Fails with the kind `not-found`, and the nearest name, where there is no such type or version. */
  find(context: Context, query: ResourceQuery): Promise<Resource>;
  /** Says that a type is about to be found and run, so that what it is likely to need can start meanwhile. */
  expect(context: Context, type: string): void;
  /** Forgets what was found, because something may have been installed. */
  refresh(): void;
  /** Says that no more calls are expected, so that what was kept running for them can end meanwhile. */
  release(): Promise<void>;
  listExtensions(context: Context, filter?: string): Promise<ExtensionEntry[]>;
  /** Asks every secret extension. The answer is noted in `context.secrets`. */
  readSecret(context: Context, name: string, vault?: string): Promise<string>;
  /** What an import extension makes of a file, if one takes it. */
  importFile(context: Context, file: string, options?: ImportOptions): Promise<Data | undefined>;
}
