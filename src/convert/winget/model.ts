import type { JsonObject } from '../../base/json';
import type { SecurityRequirement } from '../../engine/document/model';
import type { Place } from '../../engine/faults';

/** The lists of a file, in the order in which WinGet runs them: it tests, then gets, then sets. */
export const PHASES = ['assertions', 'parameters', 'resources'] as const;
export type Phase = (typeof PHASES)[number];

/** The version directives of a unit as they were written. There is either `version` or a range. */
export interface Versions {
  readonly version?: string;
  readonly minVersion?: string;
  readonly maxVersion?: string;
}

export interface Directives {
  readonly module?: string;
  readonly description?: string;
  readonly versions: Versions;
  readonly allowsPrerelease: boolean;
  readonly repository?: string;
  readonly securityContext?: SecurityRequirement['context'];
}

/** WinGet's word for an item of any of the lists. */
export interface Unit extends Directives {
  readonly place: Place;
  readonly phase: Phase;
  readonly module: string;
  readonly resource: string;
  readonly id?: string;
  readonly dependsOn: readonly { readonly id: string; readonly place: Place }[];
  readonly settings: JsonObject;
  /** On the keys that were left out. */
  readonly notes: readonly string[];
}

export function describeUnit({ id, module, resource }: Unit): string {
  return id === undefined ? `${module}/${resource}` : `${module}/${resource} '${id}'`;
}
