import type { Context } from '../base/context';
import type { Operation } from '../base/context/settings';
import type { Diagnostic } from '../base/diagnostics';
import type { Json, JsonObject } from '../base/json';
import type { Data } from '../base/json/data';
import type { DeleteResult, GetResult, GroupResult, SetReport, TestResult } from './results';

export type ResourceKind = 'resource' | 'adapter' | 'group' | 'importer' | 'exporter';

/** In the order in which they are printed. */
export const CAPABILITIES = [
  'get',
  'set',
  'setHandlesExist',
  'setWhatIf',
  'test',
  'delete',
  'deleteWhatIf',
  'export',
  'resolve',
] as const;
export type Capability = (typeof CAPABILITIES)[number];

/** One line of `dsc resource list`. */
export type ResourceEntry = {
  readonly type: string;
  readonly kind: ResourceKind;
  readonly version: string;
  readonly capabilities: readonly Capability[];
  readonly deprecationMessage: string | null;
  readonly path: string;
  readonly description: string | null;
  readonly directory: string;
  readonly implementedAs: Json;
  readonly author: string | null;
  readonly properties: readonly string[] | null;
  readonly requireAdapter: string | null;
  readonly schema: Json;
  readonly targetResource: Json;
  readonly manifest: Json;
  readonly adaptedContent: Json;
};

type EntryEssentials = Pick<ResourceEntry, 'type' | 'version' | 'capabilities' | 'path' | 'directory'>;

/** An entry with its keys in order, and null for what is not given. */
export function createEntry(given: EntryEssentials & Partial<ResourceEntry>): ResourceEntry {
  return {
    type: given.type,
    kind: given.kind ?? 'resource',
    version: given.version,
    capabilities: CAPABILITIES.filter((name) => given.capabilities.includes(name)),
    deprecationMessage: given.deprecationMessage ?? null,
    path: given.path,
    description: given.description ?? null,
    directory: given.directory,
    implementedAs: given.implementedAs ?? null,
    author: given.author ?? null,
    properties: given.properties ?? null,
    requireAdapter: given.requireAdapter ?? null,
    schema: given.schema ?? null,
    targetResource: given.targetResource ?? null,
    manifest: given.manifest ?? null,
    adaptedContent: given.adaptedContent ?? null,
  };
}

/** An instance's properties with expressions evaluated and secure wrappers intact. `undefined` is no input at all. */
export type Input = Json | undefined;

export interface SetOptions {
  /** Change nothing, and tell what would change. */
  readonly whatIf: boolean;
  /** Test first, and leave an instance alone that is in its desired state. Documents do; `resource set` does not. */
  readonly pretest: boolean;
}

export interface CheckOptions {
  readonly operation: Operation;
  /** Top-level properties that the instance has, but whose values are not known yet. They are not in the input. */
  readonly unknown?: ReadonlySet<string>;
  /** The operation is going to run, and is no what-if, so what it needs of this process is checked too. */
  readonly willRun?: boolean;
  /** A what-if of it is going to run. */
  readonly willPreview?: boolean;
}

/**
 * Anything that has a state. The engine knows nothing else of command resources, classes and built-ins.
 *
 * Each operation checks its own input first and fails with a `DscError`. Results may hold secrets: whoever shows
 * them redacts them.
 */
export interface Resource {
  readonly entry: ResourceEntry;
  /** The JSON Schema of an instance. */
  schema(context: Context): Promise<Json>;
  /** Finds the faults of an input without changing anything. Each diagnostic's `path` is within the input. */
  check(context: Context, input: Input, options: CheckOptions): Promise<Diagnostic[]>;
  get(context: Context, input: Input): Promise<GetResult | GroupResult>;
  test(context: Context, input: Input): Promise<TestResult | GroupResult>;
  set(context: Context, input: Input, options: SetOptions): Promise<SetReport | GroupResult>;
  delete(context: Context, input: Input, options: Pick<SetOptions, 'whatIf'>): Promise<DeleteResult>;
  /** The state of each instance that matches the input. */
  export(context: Context, input: Input): Promise<Json[]>;
  /** An operation is about to follow, so whatever is slow to start may start now. It never fails. */
  prepare?(context: Context): void;
  /** Text that two instances share exactly when they manage the same thing, where the resource has keys. */
  identify?(input: JsonObject): string | undefined;
  /**
   * Text that two instances share if they must run in their order, and not at once. Without this, `identify` tells.
   * The input may lack the properties that are not known yet, and then there may be none.
   */
  claim?(input: JsonObject): string | undefined;
  /** Whether an input is allowed to carry `_metadata`. Absent, `check` decides. */
  readonly takesMetadata?: boolean;
  /** Whether this input asks for its secrets to be shown, so that results are not redacted. */
  showsSecrets?(input: Input): boolean;
  /** Present on a built-in whose properties are, or name, a document, which the engine runs itself. */
  readonly container?: 'group' | 'assertion' | 'include';
  /**
   * Present on a resource that stands for others. It gives them, for an input that `check` has passed, as items of
   * `resources` in which no text is an expression. That runs its code, and changes nothing.
   */
  readonly expand?: (context: Context, input: Input) => Promise<JsonObject[]>;
  /** Present on an adapter that runs in this process. */
  readonly adapter?: Adapter;
}

export interface AdaptedQuery {
  readonly type: string;
  /** A version requirement, as a user wrote it. */
  readonly version?: string;
  /** The instance's properties as far as they are known, or its adapter's. They may say where to look. */
  readonly properties?: JsonObject;
}

/** An adapter that runs in this process, and gives its resources as objects. */
export interface Adapter {
  /** With `full`, an instance of the adapter holds nested `resources`, which the engine runs one by one. */
  readonly inputKind: 'full' | 'single';
  /** `filter` is a type or a pattern with `*`. It is a chance to save work: the catalog filters again. */
  list(context: Context, filter?: string): Promise<ResourceEntry[]>;
  /** Looks afresh where a type was not found before, since an earlier instance may have installed it. */
  find(context: Context, query: AdaptedQuery): Promise<Resource | undefined>;
  /** Why a query finds nothing, as a sentence, where a cause is known. */
  explainMiss?(context: Context, query: AdaptedQuery): Promise<string | undefined>;
  /** Whether a query says where to look, so that the adapted manifests on the search path do not apply to it. */
  redirects?(query: AdaptedQuery): boolean;
  /** The resource that an adapted manifest describes. `manifestFile` is named if the manifest is out of date. */
  adopt(context: Context, entry: ResourceEntry, manifestFile: string): Promise<Resource>;
  /** Forgets what was found, because something may have been installed. */
  refresh(): void;
}

/** What our own process does in place of running an extension that we ship. */
export interface ShippedExtension {
  /** The manifest's full path. */
  readonly file: string;
  /** The full paths of the manifests that it finds. */
  readonly discover?: (context: Context) => Promise<string[]>;
  /** `bytes` are those of the file. It fails where it cannot read them. */
  readonly import?: (context: Context, file: { readonly path: string; readonly bytes: Buffer }) => Promise<Data>;
}

/** What our own process does in place of running a manifest that we ship. */
export interface Shipped {
  /** The manifest's full path. A manifest is recognised by its file, never by its type. */
  readonly file: string;
  /** The only system on which it exists. */
  readonly platform?: NodeJS.Platform;
  /** It is hidden by any other manifest of its type, whatever their versions. */
  readonly yields?: boolean;
  /** Called on first use, with the manifest's entry. */
  load(entry: ResourceEntry): Promise<Resource>;
}

/** `base` with some members replaced. The rest stay bound to it, since a class keeps private fields there. */
export function overlay<T extends object>(base: T, replaced: Partial<T>): T {
  return new Proxy(base, {
    get(target, key): unknown {
      if (Object.hasOwn(replaced, key)) return Reflect.get(replaced, key);
      const member: unknown = Reflect.get(target, key);
      return typeof member === 'function' ? member.bind(target) : member;
    },
  });
}
