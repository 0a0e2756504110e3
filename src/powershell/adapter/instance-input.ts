import { errorAt, type Diagnostic } from '../../base/diagnostics';
import { describeKind, isObject, readMember, type Json, type JsonObject } from '../../base/json';
import { unwrapSecure } from '../../base/secrets';
import type { Input } from '../../resources/resource';
import { findProperty, type ResourceModel } from '../modules/model';
import type { Credential } from '../session/run-as/account';
import { checkRunAsRule, readCredential, RUN_AS } from './run-as';
import { readProperties, type ReadOptions } from './values/read-input';
import { keepSpellings } from '../../base/json/spelling';

/** The `psmodulepath` of an input, where it has one. */
export function readModulePath(input: Input): string | undefined {
  const given = isObject(input) ? readMember(input, 'psmodulepath') : undefined;
  return typeof given === 'string' ? given : undefined;
}

/** An instance's input, checked against its class. */
export interface InstanceInput {
  readonly properties: JsonObject;
  /** It has `_exist: false`, and the class has no such property. */
  readonly wantsGone: boolean;
  /** The key that names a user to run as, whether or not its value is known yet. */
  readonly runAsKey?: string;
  readonly runAs?: Credential;
  readonly diagnostics: readonly Diagnostic[];
}

/** The fault of a key that means something to the adapter, or `undefined`; `false` for any other key. */
function checkOwnKey(
  key: string,
  value: Json | undefined,
  runAsKeys: readonly string[],
): Diagnostic | undefined | false {
  const refuse = (summary: string, detail: string): Diagnostic => errorAt(summary, detail, { path: [key] });
  const expect = (kind: string): Diagnostic | undefined =>
    value === undefined || typeof value === kind
      ? undefined
      : refuse(
          'Invalid value',
          `'${key}' must be ${kind === 'object' ? 'an' : 'a'} ${kind}, but is ${describeKind(value)}.`,
        );
  if (key === '_exist') return expect('boolean');
  // Microsoft's engine adds it to the input of every adapted resource.
  if (key === '_metadata') return value === null ? undefined : expect('object');
  if (key.toLowerCase() === 'psmodulepath') return expect('string');
  return runAsKeys.some((each) => each.toLowerCase() === key.toLowerCase()) ? undefined : false;
}

/** `runAsKeys` may name the user to run as, and the first that does so counts. */
export function readInstanceInput(
  resource: ResourceModel,
  input: Input,
  options: ReadOptions,
  runAsKeys: readonly string[] = [RUN_AS],
): InstanceInput {
  options.secrets.collect(input);
  const given = unwrapSecure(input ?? null) ?? new Map<string, Json>();
  if (!isObject(given)) {
    const detail = `the properties of ${options.type} must be an object, but are ${describeKind(given)}.`;
    return { properties: new Map(), wantsGone: false, diagnostics: [errorAt('Invalid input', detail, { path: [] })] };
  }
  const faults: Diagnostic[] = [];
  const isForClass = (key: string): boolean => {
    const fault = findProperty(resource, key) ? false : checkOwnKey(key, given.get(key), runAsKeys);
    if (fault) faults.push(fault);
    return fault === false;
  };
  const unknown = new Set([...(options.unknown ?? [])].filter(isForClass));
  const forClass = keepSpellings(given, new Map([...given].filter(([key]) => isForClass(key))));
  const { properties, diagnostics } = readProperties(resource, forClass, { ...options, unknown });
  const wantsGone = given.get('_exist') === false && !forClass.has('_exist');
  const isGiven = (key: string): boolean => !forClass.has(key) && !unknown.has(key) && given.get(key) !== null;
  const keys = [...given.keys(), ...(options.unknown ?? [])];
  const naming = runAsKeys.flatMap((name) =>
    keys.filter((key) => key.toLowerCase() === name.toLowerCase() && isGiven(key)),
  );
  const [runAs] = naming.map((key) => {
    const read = readCredential(resource, key, given.get(key) ?? null, options);
    faults.push(...read.diagnostics);
    return read.credential;
  });
  faults.push(...checkRunAsRule(resource, options.type, naming[0]));
  return { properties, wantsGone, runAsKey: naming[0], runAs, diagnostics: [...faults, ...diagnostics] };
}
