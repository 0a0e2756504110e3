import type { SourceRange } from '../../base/diagnostics';
import type { Json } from '../../base/json';
import type { ExtensionEntry } from '../catalog';
import type { ResourceEntry } from '../resource';

export type PlaceholderKind =
  | 'jsonInputArg'
  | 'resourceTypeArg'
  | 'resourceVersionArg'
  | 'resourcePathArg'
  | 'adaptedContentArg'
  | 'whatIfArg'
  | 'extensionsArg'
  | 'nameArg'
  | 'vaultArg'
  | 'fileArg';

/** An argument that stands for a flag and a value that is known only at the run. */
export interface Placeholder {
  readonly kind: PlaceholderKind;
  readonly flag: string;
  readonly mandatory: boolean;
  readonly includeQuotes: boolean;
}

export interface Command {
  /** The manifest's name for it, such as `get`. */
  readonly name: string;
  readonly executable: string;
  readonly args: readonly (string | Placeholder)[];
}

export type ReturnKind = 'state' | 'stateAndDiff';

export interface MethodCommand extends Command {
  readonly input?: 'stdin' | 'env';
  readonly requireSecurityContext?: 'current' | 'elevated' | 'restricted';
  readonly returns?: ReturnKind;
}

export interface SetCommand extends MethodCommand {
  readonly implementsPretest: boolean;
  readonly handlesExist: boolean;
  readonly whatIfReturns?: ReturnKind;
}

export type SchemaSource = { readonly embedded: Json } | { readonly command: Command };

export interface ExportCommand extends MethodCommand {
  readonly schema?: SchemaSource;
  readonly supportsFiltering: boolean;
}

/** What every kind of manifest has. */
export interface ManifestHead {
  readonly type: string;
  readonly version: string;
  /** The file that it came from, or that of the extension that gave it. */
  readonly file: string;
  readonly directory: string;
  readonly condition?: { readonly text: string; locate(): SourceRange | undefined };
}

/** A manifest that names programs. */
export interface ProgramOwner extends ManifestHead {
  readonly exitCodes: ReadonlyMap<number, string>;
  readonly commands: readonly Command[];
}

export interface ResourceManifest extends ProgramOwner {
  readonly form: 'resource';
  readonly entry: ResourceEntry;
  readonly get?: MethodCommand;
  readonly test?: MethodCommand;
  readonly set?: SetCommand;
  readonly whatIf?: SetCommand;
  readonly delete?: MethodCommand;
  readonly export?: ExportCommand;
  readonly validate?: MethodCommand;
  readonly schema?: SchemaSource;
  readonly adapter?: { readonly inputKind: 'full' | 'single' | 'sequence'; readonly list?: Command };
  /** It says `kind: adapter` in so many words, so it is asked for types that have no manifest. */
  readonly isFallback: boolean;
}

export interface AdaptedManifest extends ManifestHead {
  readonly form: 'adapted';
  readonly entry: ResourceEntry & { readonly requireAdapter: string };
}

export interface ImportCommand extends Command {
  readonly fileExtensions: readonly string[];
  readonly output?: string;
}

export interface ExtensionManifest extends ProgramOwner {
  readonly form: 'extension';
  readonly entry: ExtensionEntry;
  readonly discover?: Command;
  readonly secret?: Command;
  readonly import?: ImportCommand;
}

export type Manifest = ResourceManifest | AdaptedManifest | ExtensionManifest;

export const hasPlaceholder = (command: Command | undefined, kind: PlaceholderKind): boolean =>
  command?.args.some((arg) => typeof arg !== 'string' && arg.kind === kind) ?? false;
