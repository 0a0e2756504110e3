// What a compiler of PowerShell DSC makes of a node, whether we read that from a MOF or get it by running a script.
import type { SourceRange } from '../base/diagnostics';
import type { JsonObject } from '../base/json';
import { wrapSecure } from '../base/secrets';
import type { Prompt } from '../powershell/session/protocol-configuration';

export interface CompiledInstance {
  /** `[Type]Name`, with `::[Type]Name` for each composite around it, from the nearest. */
  readonly id: string;
  readonly module: string;
  readonly resource: string;
  readonly version?: string;
  /** As a resource takes them: no text is an expression, and each password is a secure value. */
  readonly properties: JsonObject;
  /** Ids of instances, or of composites. */
  readonly dependsOn: readonly string[];
  readonly range: SourceRange;
  readonly notes: readonly string[];
}

export interface CompiledNode {
  readonly name: string;
  /** The name of its configuration. */
  readonly configuration?: string;
  readonly instances: readonly CompiledInstance[];
  /** The ids of composites, where those with no instance are known too. */
  readonly composites?: readonly string[];
  readonly notes: readonly string[];
  /** Credentials and secure values that no instance may have, but whose text one may. */
  readonly passwords?: readonly JsonObject[];
  /** The secure values that only a certificate opens. */
  readonly encrypted?: ReadonlySet<string>;
  /** What a script would have asked for. Their stand-ins are in its values. */
  readonly prompts?: readonly Prompt[];
}

export const toCredential = (userName: string, password: string): JsonObject =>
  new Map<string, string | JsonObject>([
    ['username', userName],
    ['password', wrapSecure(password)],
  ]);

/** The instance's own part of an id, and then those of its composites. */
export const splitId = (id: string): string[] => id.split(/::(?=\[[\w.]+\])/);

/** The two halves of `[Type]Name`. An id that was written by hand may have no type. */
export function readIdPart(part: string): { readonly type?: string; readonly name: string } {
  const [, type, name = part] = /^\[([^\]]+)\]([^]*)$/.exec(part) ?? [];
  return { type, name };
}
