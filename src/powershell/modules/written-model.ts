// Models that are written by hand, for resources that have no module to parse.
import type { PropertyModel, ResourceModel, TypeModel } from './model';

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
