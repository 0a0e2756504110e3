// What the resources of Windows' own PSDesiredStateConfiguration share: what they refuse.
import { errorAt, type Diagnostic } from '../../base/diagnostics';
import type { CheckOptions } from '../../resources/resource';

export const refuseCredential = (type: string, key: string | undefined, advice: string): Diagnostic[] =>
  key === undefined
    ? []
    : [errorAt(`${key} is not supported`, `${type} runs as the user of dsc. ${advice}`, { path: [key], atKey: true })];

/** What cannot be done here leaves a document valid, since it may be meant for another machine. */
export const weighRefusals = (refusals: readonly Diagnostic[], { willRun, willPreview }: CheckOptions): Diagnostic[] =>
  refusals.map((each) => (willRun || willPreview ? each : { ...each, severity: 'warning' }));
