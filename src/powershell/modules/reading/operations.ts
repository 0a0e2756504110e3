import type { ManifestData, RoutineSyntax, TypeName } from '../../session/protocol';
import type { Operations, ResourceModel } from '../model';
import { PLAIN_KINDS, shortenName } from './properties';

const VOID: TypeName = { name: 'void' };
const OBJECT: TypeName = { name: 'object' };

const kindOf = ({ name, arguments: given = [] }: TypeName): string | undefined =>
  given.length === 0 ? PLAIN_KINDS.get(shortenName(name)) : undefined;

const toLowerCase = (names: readonly string[]): string[] => names.map((name) => name.toLowerCase());

/** Methods with the same signature override each other. */
export function signatureOf({ name, isStatic, parameters }: RoutineSyntax): string {
  const types = parameters.map(({ type = OBJECT }) => kindOf(type) ?? shortenName(type.text ?? type.name));
  return `${isStatic} ${name.toLowerCase()}(${types.join()})`;
}

const itemsOfTuple = ({ name, arguments: given = [] }: TypeName): readonly TypeName[] =>
  /^(value)?tuple$/.test(shortenName(name)) ? given : [];

function isNames({ name, arguments: [item] = [] }: TypeName): boolean {
  return /^(\[\]|list)$/.test(shortenName(name)) && item !== undefined && kindOf(item) === 'string';
}

/** Which methods serve which operation. `lineage` holds the names of the class and its bases, in lower case. */
export function findOperations(methods: readonly RoutineSyntax[], lineage: readonly string[]): Operations {
  const isOwn = (type: TypeName | undefined): boolean => type !== undefined && lineage.includes(shortenName(type.name));
  const named = (name: string): RoutineSyntax[] =>
    methods.filter((method) => !method.isStub && method.name.toLowerCase() === name);
  const typeAt = ({ parameters }: RoutineSyntax, i: number): TypeName => parameters[i]?.type ?? OBJECT;
  const onInstance = (name: string): 'instance' | undefined =>
    named(name).some(({ isStatic, parameters }) => !isStatic && parameters.length === 0) ? 'instance' : undefined;
  const statics = (name: string, count: number, returns: (type: TypeName) => boolean): RoutineSyntax[] =>
    named(name).filter(
      (method) =>
        method.isStatic &&
        method.parameters.length === count &&
        isOwn(typeAt(method, 0)) &&
        returns(method.returns ?? VOID),
    );
  const choose = (name: string, returns: (type: TypeName) => boolean): 'static' | 'instance' | undefined =>
    statics(name, 1, returns).length > 0 ? 'static' : onInstance(name);

  const isVoid = ({ name }: TypeName): boolean => shortenName(name) === 'void';
  const isTestResult = (type: TypeName): boolean => {
    const [verdict, state, ...rest] = itemsOfTuple(type);
    return (
      verdict !== undefined && kindOf(verdict) === 'bool' && isOwn(state) && rest.length < 2 && rest.every(isNames)
    );
  };
  const isSetResult = (type: TypeName): boolean => {
    const [state, ...rest] = itemsOfTuple(type);
    return isVoid(type) || isOwn(type) || (isOwn(state) && rest.length === 1 && rest.every(isNames));
  };
  const previews = statics('set', 2, isSetResult).some(
    (method) => kindOf(typeAt(method, 1)) === 'bool' && method.parameters[1]?.name.toLowerCase() === 'whatif',
  );

  const callOf = ({ isStatic }: RoutineSyntax): 'static' | 'instance' => (isStatic ? 'static' : 'instance');
  const exports = named('export').sort((a, b) => Number(b.isStatic) - Number(a.isStatic));
  const plain = exports.find(({ parameters }) => parameters.length === 0);
  const filters = exports.filter(({ parameters }) => parameters.length === 1);
  const byInstance = filters.find((method) => isOwn(typeAt(method, 0)));
  const filtered = byInstance ?? filters.find((method) => kindOf(typeAt(method, 0)) === 'hashtable');

  return {
    get: choose('get', (type) => isOwn(type) || kindOf(type) === 'hashtable'),
    test: choose('test', isTestResult),
    set: previews ? 'static-what-if' : choose('set', isSetResult),
    delete: choose('delete', () => true),
    whatIf: onInstance('whatif') && true,
    export: plain && callOf(plain),
    filteredExport: filtered && { call: callOf(filtered), takes: byInstance ? 'instance' : 'hashtable' },
  };
}

/** Where the methods cannot all be seen, those that the module declares, or that any resource has, are taken on trust. */
export function assumeOperations(seen: Operations, stubs: readonly string[], manifest?: ManifestData): Operations {
  const declared = manifest?.capabilities.length ? toLowerCase(manifest.capabilities) : ['get', 'test', 'set'];
  const assume = (name: string): boolean => declared.includes(name) && !stubs.includes(name);
  const [get, test, set, remove] = ['get', 'test', 'set', 'delete'].map((name) =>
    assume(name) ? 'instance' : undefined,
  );
  return {
    ...seen,
    get: seen.get ?? get,
    test: seen.test ?? test,
    set: seen.set ?? set,
    delete: seen.delete ?? remove,
    export: seen.export ?? (assume('export') ? 'static' : undefined),
  };
}

/** Applies the resource's row of `DscCapabilities`, where that is a table. */
export function narrowOperations(resource: ResourceModel, manifest?: ManifestData): ResourceModel {
  const row = manifest?.capabilitiesByResource.find(
    (each) => each.resource.toLowerCase() === resource.name.toLowerCase(),
  );
  if (!row) return resource;
  const declared = toLowerCase(row.capabilities);
  const keep = <T>(name: string, value: T): T | undefined => (declared.includes(name) ? value : undefined);
  const { operations: all } = resource;
  const hidesWhatIf = !declared.includes('whatif') && !declared.includes('setwhatif');
  const operations = {
    get: keep('get', all.get),
    test: keep('test', all.test),
    set: keep('set', all.set),
    delete: keep('delete', all.delete),
    whatIf: hidesWhatIf ? undefined : all.whatIf,
    export: keep('export', all.export),
    filteredExport: keep('export', all.filteredExport),
  };
  return { ...resource, operations, hidesWhatIf: hidesWhatIf || undefined };
}
