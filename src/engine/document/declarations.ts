import { DATA_TYPES, type DataType } from '../../expressions/scope';
import { ANYTHING, CONDITION, INTEGER, LIST, OBJECT, TEXT, type Fields } from './fields';
import type { NamedFunction, Output, Parameter } from './model';

const PARAMETER_KEYS = [
  ...['type', 'defaultValue', 'allowedValues', 'minValue', 'maxValue', 'minLength', 'maxLength'],
  ...['description', 'metadata'],
];

const readType = (fields: Fields): DataType | undefined => fields.choice('type', DATA_TYPES, 'required');

export function parseParameters(document: Fields): Map<string, Parameter> {
  const parameters = new Map<string, Parameter>();
  for (const [name, fields] of document.members('parameters', 'a parameter')) {
    const type = readType(fields.allow(PARAMETER_KEYS));
    fields.optional('description', TEXT);
    fields.optional('metadata', OBJECT);
    parameters.set(name, {
      place: fields.place,
      // A misspelt type may have been a secure one, and its default is then kept out of the report.
      type: type ?? 'secureString',
      defaultValue: fields.optional('defaultValue', ANYTHING),
      allowedValues: fields.optional('allowedValues', LIST),
      minValue: fields.optional('minValue', INTEGER),
      maxValue: fields.optional('maxValue', INTEGER),
      minLength: fields.optional('minLength', INTEGER),
      maxLength: fields.optional('maxLength', INTEGER),
    });
  }
  return parameters;
}

function parseFunction(name: string, fields: Fields): NamedFunction | undefined {
  const parameters = fields.items('parameters', "a function's parameter").flatMap((parameter) => {
    const [name, type] = [parameter.required('name', TEXT), readType(parameter)];
    return name === undefined || type === undefined ? [] : [{ name, type }];
  });
  const output = fields.child('output', 'required');
  const [type, value] = [output && readType(output), output?.required('value', TEXT)];
  if (type === undefined || value === undefined) return undefined;
  return { place: fields.place, name, parameters, output: { type, value } };
}

export function parseFunctions(document: Fields): NamedFunction[] {
  return document.items('functions', "an item of 'functions'").flatMap((group) => {
    const namespace = group.required('namespace', TEXT) ?? '';
    group.required('members', OBJECT);
    return group
      .members('members', 'a function')
      .flatMap(([member, fields]) => parseFunction(`${namespace}.${member}`, fields) ?? []);
  });
}

export function parseOutputs(document: Fields): Output[] {
  return document.members('outputs', 'an output').flatMap(([name, fields]) => {
    const { place, faults } = fields.allow(['type', 'value', 'condition', 'copy']);
    const [type, condition] = [readType(fields), fields.optional('condition', CONDITION)];
    if (fields.has('copy')) {
      faults.warn(place.at('copy'), 'Skipped output', `'${name}' uses 'copy', which outputs do not support.`);
      return [];
    }
    const value = fields.required('value', ANYTHING);
    return type === undefined || value === undefined ? [] : [{ place, name, type, condition, value }];
  });
}
