// The messages between Node and adapter-scripts/, each a line of JSON. docs/protocol.md describes them.
// A `start` or an `end` is an offset into the text that was sent.
import type { JsonLike } from '../../base/json';
import type { CompileCall, CompileReply, DecryptCall } from './protocol-configuration';
import type { PackageCall } from './protocol-packages';

/** What pwsh says of itself when it has started. */
export interface PwshFacts {
  readonly pid: number;
  readonly version: string;
  readonly psHome: string;
  readonly modulePath: string;
}

export type Stream = 'error' | 'native' | 'warning' | 'host' | 'information' | 'verbose' | 'debug';

export interface Fault {
  readonly message: string;
  /** The innermost place in user code. */
  readonly position?: { readonly file: string; readonly line: number; readonly column: number } | null;
  readonly stack?: string;
}

/** What pwsh sends. A `reply`, a `fault` or `exited` ends a request. */
export type Message =
  | ({ readonly kind: 'greeting'; readonly token: string } & PwshFacts)
  | { readonly kind: 'reply' | 'part'; readonly value: unknown }
  | { readonly kind: 'record'; readonly stream: Stream | 'progress'; readonly text: string }
  | ({ readonly kind: 'fault' } & Fault)
  | { readonly kind: 'exited'; readonly reason: string }
  | { readonly kind: 'heartbeat' };

/** What the calls from now on take from their caller. It has no answer. */
export type Caller = {
  readonly kind: 'caller';
  readonly directory: string;
  readonly variables: Readonly<Record<string, string | undefined>>;
  readonly runAsUser: string | null;
  readonly shows: Readonly<Record<'verbose' | 'debug' | 'progress' | 'information', boolean>>;
};

/** The fields of each kind of request, and the value of its reply. */
export interface Exchanges {
  ping: { request: unknown; reply: null };
  inspect: { request: unknown; reply: { readonly leftOver: string | null; readonly bytes: number } };
  /** Asked of another user's pwsh before any `caller`: its own variables, and whether it may enter a directory. */
  describeUser: {
    request: { readonly directory: string };
    reply: { readonly variables: Readonly<Record<string, string>>; readonly mayEnter: boolean };
  };
  renew: { request: unknown; reply: null };
  /** The reply tells whether another is wanted. */
  prepare: { request: unknown; reply: boolean };
  /** Each file has an answer of its own, and all but the last come as parts. */
  readFiles: { request: { readonly files: readonly FileToRead[] }; reply: Syntaxes[keyof Syntaxes] };
  /** Each candidate is the list of full names that one type might have. */
  findTypes: { request: { readonly candidates: readonly (readonly string[])[] }; reply: (DotnetType | null)[] };
  matchWildcards: { request: Readonly<Record<'patterns' | 'names', readonly string[]>>; reply: string[][] };
  callResource: { request: ResourceCall; reply: Answer };
  /** The reply is JSON text. */
  callSchemaMethod: { request: ResourceAddress; reply: string };
  runScript: { request: ScriptCall; reply: ScriptAnswer };
  compile: { request: CompileCall; reply: CompileReply };
  /** It answers the question that the last reply asked. Null refuses. */
  resume: { request: { readonly runspace: string; readonly answer: JsonLike }; reply: CompileReply };
  /** The reply has null for each text that the certificate does not open. */
  decrypt: { request: DecryptCall; reply: (string | null)[] };
  packages: { request: PackageCall; reply: unknown };
}

/** What pwsh tells of each form of file. */
export interface Syntaxes {
  manifest: ManifestSyntax;
  script: ScriptSyntax;
  /** Each of its configurations is a type, with a property for each parameter. */
  composite: ScriptSyntax;
}

export type FileToRead = { readonly form: keyof Syntaxes; readonly file: string; readonly text: string };

export type RequestKind = keyof Exchanges;
export type Request<Kind extends RequestKind> = { readonly kind: Kind } & Exchanges[Kind]['request'];
export type Reply<Kind extends RequestKind> = Exchanges[Kind]['reply'];

// Running

export type MethodName = 'Get' | 'Test' | 'Set' | 'Delete' | 'WhatIf' | 'Export' | 'new';

/** How a method is called, and what it is passed. With `new` none is, and the answer is the object that it would get. */
export type CallStyle =
  | 'new'
  | 'instance'
  | 'instance-with-instance'
  | 'instance-with-hashtable'
  | 'static-bare'
  | 'static-with-instance'
  | 'static-with-hashtable'
  | 'static-preview'
  | 'static-apply';

/** Stop in PowerShell's debugger at this line, when this method is called. */
export type BreakPoint = { readonly method: MethodName; readonly file: string; readonly line: number };

export type ResourceAddress = {
  /** The file to import, which also names the runspace. */
  readonly module: string;
  /** The script that declares the resource. */
  readonly file: string;
  readonly name: string;
};

export type ResourceCall = ResourceAddress & {
  readonly properties: JsonLike;
  readonly steps: readonly { readonly method: MethodName; readonly style: CallStyle | 'function' }[];
  /** It is to find the process as the Set before it left that. */
  readonly followsSet: boolean;
  readonly breakIn: BreakPoint | null;
};

export interface Answer {
  /** An array of results, as JSON text, which keeps large integers and the order of keys. */
  readonly output: string;
  readonly restart: boolean;
  /** Those that a function declares. */
  readonly parameters?: readonly string[];
}

export type ScriptCall = {
  readonly script: string;
  readonly variables?: JsonLike;
  /** Further variables, whose values are scripts that this one may run. */
  readonly scripts?: JsonLike;
  readonly input?: JsonLike;
  readonly followsSet?: boolean;
  /** The script must have one parameter if there is an input, and none otherwise. */
  readonly checkParameters?: boolean;
};

export type ScriptAnswer = (Answer & { readonly silencedErrors: number }) | { readonly unfitParameters: string[] };

// Reading

export interface SyntaxFault {
  readonly id: string;
  readonly message: string;
  readonly start: number;
}

/** A module by its path, or by its name with bounds on its version. */
export interface ModuleRequest {
  readonly name: string;
  readonly least?: string;
  readonly greatest?: string;
}

/** Text that a manifest does not give is empty, as is a version that is none. */
export interface ManifestData {
  readonly version: string;
  readonly prerelease: string;
  readonly description: string;
  readonly author: string;
  readonly company: string;
  /** The root module, if there is one, and the nested ones. */
  readonly parts: readonly ModuleRequest[];
  readonly requiredModules: readonly ModuleRequest[];
  /** The required modules that no repository is to be asked for. */
  readonly externalModules: readonly string[];
  /** Its licence has to be accepted. */
  readonly needsConsent: boolean;
  readonly scriptsToProcess: readonly string[];
  readonly exports: readonly string[];
  readonly editions: readonly string[];
  /** `DscCapabilities` is one list for the module, or a list for each resource. */
  readonly capabilities: readonly string[];
  readonly capabilitiesByResource: readonly { readonly resource: string; readonly capabilities: readonly string[] }[];
}

export type ManifestSyntax = ({ readonly data: ManifestData } | { readonly fault: SyntaxFault }) & {
  /** The variables of the environment that it reads. */
  readonly variables: readonly string[];
  /** Where it calls `Import-LocalizedData`, which is passed over. */
  readonly localizedStart?: number;
};

/** An array is the name `[]`, with its item as the one argument. */
export interface TypeName {
  readonly name: string;
  readonly arguments?: readonly TypeName[];
  /** The whole of one that has arguments. */
  readonly text?: string;
}

/** It has neither field where only running the code would tell. */
export interface DefaultSyntax {
  /** The value in the declared type, as JSON text. */
  readonly json?: string;
  /** Where that type is a module's own: the names or numbers of the members that are meant, if it is an enum. */
  readonly enumParts?: readonly string[];
}

export interface ParameterSyntax {
  readonly name: string;
  readonly type?: TypeName;
  readonly default?: DefaultSyntax;
}

export interface ValidationSyntax {
  readonly set?: { readonly values: readonly string[]; readonly ignoreCase: boolean };
  /** `options` are the names of `RegexOptions`. */
  readonly pattern?: { readonly text: string; readonly options: string };
  /** Bounds as JSON text. */
  readonly range?: { readonly min: string; readonly max: string };
  readonly rangeKind?: 'Positive' | 'NonNegative' | 'Negative' | 'NonPositive';
  readonly length?: { readonly min: number; readonly max: number };
  readonly count?: { readonly min: number; readonly max: number };
  readonly notNull?: boolean;
  readonly notEmpty?: boolean;
}

export interface Span {
  readonly start: number;
  readonly end: number;
}

/** It ends where its default starts. */
export interface PropertySyntax extends ParameterSyntax, Span {
  readonly isStatic: boolean;
  readonly isHidden: boolean;
  /** The switches that its `[DscProperty()]` sets, if it has one. */
  readonly dscMarks?: readonly string[];
  readonly validation?: ValidationSyntax;
}

/** A method, or a function that is named `*-TargetResource`. */
export interface RoutineSyntax {
  readonly name: string;
  readonly start: number;
  readonly isStatic: boolean;
  /** It does nothing but throw `NotImplementedException`. */
  readonly isStub: boolean;
  readonly returns: TypeName | null;
  readonly parameters: readonly ParameterSyntax[];
}

/** `value` is in decimal digits, or empty where it is not known. */
export interface EnumMemberSyntax {
  readonly name: string;
  readonly value: string;
}

export interface TypeSyntax {
  readonly name: string;
  readonly start: number;
  /** Where its first member starts, or where it ends if it has none. */
  readonly headEnd: number;
  readonly isResource: boolean;
  /** The `RunAsCredential` of its `[DscResource()]`, by name, or empty. */
  readonly runAs: string;
  readonly isFlags: boolean;
  /** The first name after the colon, since any others are interfaces. */
  readonly base: TypeName | null;
  readonly enumMembers: readonly EnumMemberSyntax[] | null;
  readonly properties: readonly PropertySyntax[];
  readonly methods: readonly RoutineSyntax[];
  /** The properties that its constructor without parameters assigns. */
  readonly constructed: readonly string[];
}

export interface ScriptSyntax {
  readonly faults: readonly SyntaxFault[];
  readonly namespaces: readonly string[];
  /** Those of `#requires -PSEdition`. */
  readonly editions: readonly string[];
  /** `module` is null where the statement names none that can be told. */
  readonly usedModules: readonly { readonly start: number; readonly module: ModuleRequest | null }[];
  readonly types: readonly TypeSyntax[];
  readonly functions: readonly RoutineSyntax[];
  /** It lacks some function of a resource, and dot-sources a script that may have it. */
  readonly dotSources: boolean;
  /** Only where it has types. */
  readonly comments: readonly Span[];
}

export interface DotnetType {
  readonly fullName: string;
  readonly enumMembers?: readonly EnumMemberSyntax[];
  readonly isFlags?: boolean;
}
