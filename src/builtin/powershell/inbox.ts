// What the resources of Windows' own PSDesiredStateConfiguration share: input that is read as a PowerShell resource's is.
import { errorAt, type Diagnostic } from '../../base/diagnostics';
import type { PropertyModel, ResourceModel, TypeModel } from '../../powershell/modules/model';
import type { CheckOptions } from '../../resources/resource';

export const property = (name: string, type: TypeModel, flags?: Partial<PropertyModel>): PropertyModel => ({
  ...{ name, type, key: false, mandatory: false, readOnly: false },
  ...flags,
});

/** `choices` has the values of each enum. */
export const createModel = (
  name: string,
  properties: PropertyModel[],
  choices: Readonly<Record<string, readonly string[]>> = {},
): ResourceModel => ({
  name,
  implementation: 'functions',
  position: { file: '', line: 0, column: 0 },
  properties,
  enums: Object.fromEntries(
    Object.entries(choices).map(([key, values]) => [
      key,
      { name: key, flags: false, members: values.map((value) => ({ name: value })) },
    ]),
  ),
  classes: {},
  methods: [],
  operations: {},
});

export const refuseCredential = (type: string, key: string | undefined, advice: string): Diagnostic[] =>
  key === undefined
    ? []
    : [errorAt(`${key} is not supported`, `${type} runs as the user of dsc. ${advice}`, { path: [key], atKey: true })];

/** What cannot be done here leaves a document valid, since it may be meant for another machine. */
export const weighRefusals = (refusals: readonly Diagnostic[], { willRun }: CheckOptions): Diagnostic[] =>
  refusals.map((each) => (willRun ? each : { ...each, severity: 'warning' }));
