// Reads a file into units, and reports every fault of its shape.
import { describeKind, type Json } from '../../base/json';
import type { Data } from '../../base/json/data';
import { Fields, LIST, OBJECT } from '../../engine/document/fields';
import { Place, type Faults } from '../../engine/faults';
import { readDirectives } from './directives';
import { noteUnknownKeys, readText, textOf } from './keys';
import { PHASES, type Phase, type Unit } from './model';

const UNIT_KEYS = ['resource', 'id', 'dependsOn', 'directives', 'settings'];
const MODULE_NAME = /^[\p{L}\p{N}_][\p{L}\p{N}_.-]*$/u;
const RESOURCE_NAME = /^[\p{L}\p{N}_]+$/u;

function readRequiredText(fields: Fields, key: string, advice: string): string | undefined {
  if ((fields.object.get(key) ?? '') === '') fields.faults.error(fields.place, 'Missing key', advice);
  return readText(fields, key);
}

/** Nothing where the rest of the file may mean something else. */
function readFormat(properties: Fields): string | undefined {
  const key = 'configurationVersion';
  const text = readRequiredText(properties, key, `'properties' needs '${key}'. Add '${key}: 0.2.0'.`);
  const format = /^0\.[12](?=$|[.+-])/.exec(text ?? '0.2')?.[0];
  if (format === undefined) {
    const detail = `only the formats 0.1 and 0.2 can be converted. If this file is in one, write '${key}: 0.2.0'.`;
    properties.faults.error(properties.place.at(key), 'Unsupported version', detail);
  }
  return format;
}

function readType(fields: Fields, directed: string | undefined): { module: string; resource: string } {
  const written = readRequiredText(fields, 'resource', "a unit needs 'resource', such as 'resource: Module/Name'.");
  if (written === undefined) return { module: '', resource: '' };
  const slash = written.indexOf('/');
  const [module, resource] = [slash > 0 ? written.slice(0, slash) : directed, written.slice(slash + 1)];
  const refuse = (summary: string, detail: string): void => {
    fields.faults.error(fields.place.at('resource'), summary, detail);
  };
  if (!RESOURCE_NAME.test(resource) || (module !== undefined && !MODULE_NAME.test(module))) {
    refuse('Invalid resource', "write the names of a module and of its resource, as in 'PSDscResources/Registry'.");
  } else if (module === undefined) {
    refuse(
      'Missing module',
      `WinGet searches all modules for '${resource}', but a DSC type names one. Write '<Module>/${resource}'. ` +
        `In PowerShell, 'Get-DscResource ${resource}' or 'Find-DscResource ${resource}' tells the module.`,
    );
  } else if (directed !== undefined && directed.toLowerCase() !== module.toLowerCase()) {
    refuse('Conflicting modules', `the directive 'module' names another module than '${module}'. Remove one.`);
  }
  return { module: module ?? '', resource };
}

function readDependencies(fields: Fields): Unit['dependsOn'] {
  const items = fields.optional('dependsOn', LIST) ?? [];
  return items.flatMap((item, index) => {
    const [id, place] = [textOf(items, index, item ?? ''), fields.place.at('dependsOn', index)];
    if (id !== undefined) return id === '' ? [] : [{ id, place }];
    const detail = `an item of 'dependsOn' must be an id, but this is ${describeKind(item)}.`;
    fields.faults.error(place, 'Wrong kind of value', detail);
    return [];
  });
}

/** A faulty unit is given too, so that what depends on it is not at fault as well. */
function readUnit(fields: Fields, phase: Phase, format: string): Unit {
  const notes = noteUnknownKeys(fields, UNIT_KEYS);
  const directives = readDirectives(fields.child('directives'), format, notes);
  return {
    ...directives,
    ...readType(fields, directives.module),
    place: fields.place,
    phase,
    id: readText(fields, 'id'),
    dependsOn: readDependencies(fields),
    settings: fields.optional('settings', OBJECT) ?? new Map<string, Json>(),
    notes,
  };
}

export function readFile({ value, source }: Data, faults: Faults): { units: Unit[]; notes: string[] } {
  const file = Fields.of(value, new Place(source), faults, 'a WinGet file');
  const properties = file?.child('properties', 'required');
  const format = properties && readFormat(properties);
  if (!file || !properties || format === undefined) return { units: [], notes: [] };
  return {
    units: PHASES.flatMap((phase) => properties.items(phase, 'a unit').map((unit) => readUnit(unit, phase, format))),
    notes: [
      ...noteUnknownKeys(file, ['properties'], 'top-level key'),
      ...noteUnknownKeys(properties, ['configurationVersion', ...PHASES]),
    ],
  };
}
