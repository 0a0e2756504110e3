import type { Json, JsonObject } from '../../base/json';
import type { DataType, UserFunction } from '../../expressions';
import type { Place } from '../faults';

export const SECURITY_CONTEXTS = ['current', 'elevated', 'restricted'] as const;

export interface SecurityRequirement {
  readonly context: (typeof SECURITY_CONTEXTS)[number];
  readonly place: Place;
}

export interface Parameter {
  readonly place: Place;
  readonly type: DataType;
  readonly defaultValue?: Json;
  readonly allowedValues?: readonly Json[];
  readonly minValue?: number | bigint;
  readonly maxValue?: number | bigint;
  readonly minLength?: number | bigint;
  readonly maxLength?: number | bigint;
}

export interface NamedFunction extends UserFunction {
  readonly place: Place;
  /** `namespace.member`. */
  readonly name: string;
}

export interface Output {
  readonly place: Place;
  readonly name: string;
  readonly type: DataType;
  readonly condition?: string | boolean;
  readonly value: Json;
}

export interface Copy {
  readonly name: string;
  readonly count: Json;
}

/** An item of `resources`, with its expressions still unevaluated. */
export interface Instance {
  readonly place: Place;
  /** The item as it was written. */
  readonly written: JsonObject;
  readonly type: string;
  readonly name: string;
  /** A string is an expression that gives them all. */
  readonly properties?: JsonObject | string;
  readonly dependsOn: readonly string[];
  readonly condition?: string | boolean;
  readonly copy?: Copy;
  readonly requireVersion?: string;
  readonly requireAdapter?: string;
  readonly security?: SecurityRequirement;
  /** Without `Microsoft.DSC`. */
  readonly metadata?: JsonObject;
}

export interface Document {
  readonly place: Place;
  readonly schema?: string;
  readonly metadata?: JsonObject;
  readonly security?: SecurityRequirement;
  readonly requireVersion?: string;
  /** Look for each resource again at its turn. */
  readonly discoversLate: boolean;
  readonly parameters: ReadonlyMap<string, Parameter>;
  readonly variables: JsonObject;
  readonly functions: readonly NamedFunction[];
  readonly instances: readonly Instance[];
  readonly outputs: readonly Output[];
}

/** The key of `metadata` that is the engine's own. */
export const ENGINE_METADATA = 'Microsoft.DSC';

export const DOCUMENT_SCHEMA = 'https://aka.ms/dsc/schemas/v3/bundled/config/document.json';

const HOSTS = String.raw`aka\.ms/dsc|raw\.githubusercontent\.com/PowerShell/DSC/main`;
const FOLDERS = String.raw`2023/08|2023/10|2024/04|vNext|v3(\.\d+){0,2}`;
const FILES = String.raw`config/document|bundled/config/document(\.vscode)?`;

/** Whether Microsoft has published a document schema at this address, or would for a later 3.x release. */
export function isDocumentSchema(uri: string): boolean {
  return new RegExp(String.raw`^https://(${HOSTS})/schemas/(${FOLDERS})/(${FILES})\.(json|yaml)$`).test(uri);
}
