// The messages of adapter-scripts/configuration/. Fields of the type `JsonLike` are as values/in.ps1 reads them.
import type { JsonLike } from '../../base/json';

export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

export type CompileCall = {
  /** Calls with the same name share one. */
  readonly runspace: string;
  /** Those that need no import. */
  readonly keywords: JsonLike;
} & (
  | {
      readonly file: string;
      readonly text: string;
      readonly configuration?: string;
      readonly arguments: JsonLike;
      readonly data?: JsonLike;
    }
  /** The id of its keyword. */
  | { readonly composite: string; readonly properties: JsonLike }
);

export interface ImportQuestion {
  readonly kind: 'import';
  readonly modules: readonly { readonly name: string; readonly least?: string; readonly greatest?: string }[];
  readonly names: readonly string[];
  /** Where the script has changed it. */
  readonly modulePath?: string;
  readonly place: Place | null;
}

/** It asks for a file, or where that is empty for that of a composite resource. */
export interface ReadQuestion {
  readonly kind: 'read';
  readonly file: string;
  readonly composite: string;
  readonly place: Place | null;
}

/** An instance of a resource, or of a nested configuration, whose `keyword` is empty. */
export interface Statement {
  readonly node: string | null;
  readonly id: string;
  readonly keyword: string;
  readonly dependsOn: readonly string[];
  readonly place: Place;
  /** JSON text, which keeps large integers and the order of keys. */
  readonly properties: string;
}

/** One call of a configuration. */
export interface Call {
  readonly name: string;
  readonly isMeta: boolean;
  readonly nodes: readonly string[];
  readonly statements: readonly Statement[];
}

/** What the script would have asked a person for. `userName` is empty where that is asked for too. */
export interface Prompt {
  readonly name: string;
  readonly userName: string;
}

/** One without a summary stands for a question that Node refused. */
export interface CompileFault {
  readonly summary: string;
  readonly detail: string;
  readonly place: Place | null;
  readonly nearTo: string;
  readonly among: readonly string[];
}

export interface Compiled {
  readonly calls: readonly Call[];
  readonly faults: readonly CompileFault[];
  readonly notes: readonly string[];
  readonly prompts: readonly Prompt[];
  /** JSON text: the credentials and secure strings that the script had, whether an instance got them or not. */
  readonly secrets: string;
  /** The configurations of the script that did not run. */
  readonly idle: readonly string[];
  /** The arguments that a parameter took. */
  readonly used: readonly string[];
}

export type CompileReply = Compiled | { readonly question: ImportQuestion | ReadQuestion };

/** The certificate is a file's `content` in Base64, or lies in a store. */
export type DecryptCall = { readonly texts: readonly string[]; readonly password: string } & (
  { readonly content: string } | { readonly thumbprint: string }
);
