import { isObject, type Json } from '../../base/json';
import type { Faults, Place } from '../faults';
import { parseFunctions, parseOutputs, parseParameters } from './declarations';
import { Fields, OBJECT, TEXT } from './fields';
import { parseInstances, parseSecurity } from './instances';
import type { Document } from './model';

const DOCUMENT_KEYS = [
  ...['$schema', 'resources', 'parameters', 'variables', 'functions', 'outputs', 'directives', 'metadata'],
  ...['contentVersion', 'executionInformation'],
];

export function isWinGet(document: Json): boolean {
  if (!isObject(document)) return false;
  const properties = document.get('properties');
  if (document.has('resources') || !isObject(properties)) return false;
  return ['configurationVersion', 'resources', 'assertions'].some((key) => properties.has(key));
}

/** Reads a document into types and reports every fault of its shape. What is faulty is left out. */
export function parseDocument(
  value: Json,
  place: Place,
  faults: Faults,
  schemaIs: 'optional' | 'required',
): Document | undefined {
  const fields = Fields.of(value, place, faults, 'a document');
  if (!fields) return undefined;
  if (isWinGet(fields.object)) {
    const detail =
      'this is a WinGet configuration in the 0.2 format, not a DSC v3 document. Make one of it with ' +
      "'dsc-bridge convert <file>', or run it with 'winget configure'.";
    faults.error(place.at('properties'), 'Unsupported format', detail, { key: true });
    return undefined;
  }
  fields.allow(DOCUMENT_KEYS).optional('contentVersion', TEXT);
  const directives = fields.child('directives')?.allow(['securityContext', 'version', 'resourceDiscovery'], 'warn');
  const discovery = directives?.choice('resourceDiscovery', ['preDeployment', 'duringDeployment'], 'optional');
  return {
    place,
    schema: fields[schemaIs]('$schema', TEXT),
    metadata: fields.optional('metadata', OBJECT),
    security: parseSecurity(fields, 'document'),
    requireVersion: directives?.optional('version', TEXT),
    discoversLate: discovery === 'duringDeployment',
    parameters: parseParameters(fields),
    variables: fields.optional('variables', OBJECT) ?? new Map<string, Json>(),
    functions: parseFunctions(fields),
    instances: parseInstances(fields, 'error'),
    outputs: parseOutputs(fields),
  };
}
