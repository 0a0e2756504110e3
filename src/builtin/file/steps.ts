// A plan: what differs, and the steps that mend it. A test, a what-if and a set all read the same one.
import type { Attribute } from './attributes';
import type { Entry, Kind } from './entries';
import type { Goal } from './goal';

interface At {
  readonly path: string;
}

export interface WriteStep extends At {
  readonly action: 'write';
  /** Without one, the instance's Contents are written. */
  readonly source?: Entry;
  /** The file or the link that it replaces. */
  readonly old?: Entry;
  readonly attributes: readonly Attribute[];
}

export type Step =
  | WriteStep
  | (At & { readonly action: 'makeFolder'; readonly source?: Entry; readonly attributes: readonly Attribute[] })
  | (At & { readonly action: 'link'; readonly source: Entry })
  | (At & { readonly action: 'mark'; readonly attributes: readonly Attribute[] })
  /** `entries` has what a folder holds before the folder, and so ends with the one at `path`. */
  | (At & { readonly action: 'remove'; readonly entries: readonly Entry[] });

export type Property = 'Ensure' | 'Type' | 'SourcePath' | 'Contents' | 'Attributes';

export interface Difference {
  readonly property: Property;
  readonly phrase: string;
}

export interface Plan extends Goal {
  readonly differences: readonly Difference[];
  readonly steps: readonly Step[];
  /** Why a set would fail. With any of these, no step is taken. */
  readonly obstacles: readonly string[];
  /** Each path of the destination that was looked at, with what is wanted there. */
  readonly judged: ReadonlyMap<string, Kind>;
}

export function describeStep(step: Step): string {
  const marks = 'attributes' in step && step.attributes.length > 0 ? ` (${step.attributes.join(', ')})` : '';
  switch (step.action) {
    case 'write':
      return `${step.old ? `replace the ${step.old.kind}` : 'create the file'} ${step.path}${marks}`;
    case 'makeFolder':
      return `create the folder ${step.path}${marks}`;
    case 'link':
      return `create the link ${step.path}`;
    case 'mark':
      return `make ${step.path} ${step.attributes.join(', ')}`;
    case 'remove': {
      const held = step.entries.length - 1;
      const rest = held === 0 ? '' : `, with the ${held === 1 ? 'item' : `${held} items`} in it`;
      return `remove the ${step.entries.at(-1)?.kind ?? 'file'} ${step.path}${rest}`;
    }
  }
}

/** The first lines, and a count of the others. */
export const shorten = (lines: readonly string[], most: number): string[] =>
  lines.length <= most + 1 ? [...lines] : [...lines.slice(0, most), `… and ${lines.length - most} more.`];
