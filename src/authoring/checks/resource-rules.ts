import { typeOf } from '../../powershell/modules/entry';
import {
  isIntegerKind,
  type FoundResource,
  type MethodModel,
  type PropertyModel,
  type ResourceModel,
} from '../../powershell/modules/model';
import { findUnportablePatterns, listAllProperties } from '../../powershell/schema';
import { isTypeName } from '../../resources/manifests/common';
import { warn, type Finding } from './rules';
import { findParameters, findRemovingDefault, listUndeclared } from '../../powershell/modules/hazards';

const OTHER_VALUE_KINDS = 'bool char single double decimal datetime datetimeoffset timespan guid'.split(' ');
const SECRET_NAME =
  /(pass(word|phrase|wd)|secret|(access|api|auth|bearer|sas|^)_?token|(api|access|secret|private)_?key)s?$/i;

export function checkTypeName(found: FoundResource): Finding[] {
  const type = typeOf(found);
  return isTypeName(type)
    ? []
    : [warn('type-name', `'${type}' is not valid as a DSC type name.`, found.resource.position)];
}

export function checkPatterns({ resource }: FoundResource): Finding[] {
  return findUnportablePatterns(resource).map(({ name, position = resource.position }) =>
    warn(
      'pattern-not-portable',
      `The ValidatePattern of ${name} uses syntax that only .NET has, so the schema leaves it out.`,
      position,
    ),
  );
}

const methodsNamed = ({ methods }: ResourceModel, name: string): MethodModel[] =>
  methods.filter((method) => !method.stub && method.name.toLowerCase() === name.toLowerCase());

/** That adapter takes the first overload that reflection lists, and calls it statically with an instance or nothing. */
function checkExport({ resource }: FoundResource): Finding[] {
  const exports = methodsNamed(resource, 'Export');
  const filter = exports.find(({ parameters }) => parameters.length > 0);
  const explain = (method: MethodModel): string | undefined => {
    if (!method.static) return 'it is not static';
    if (method.inherited) return 'it is inherited';
    const takesInstance =
      method.parameters.length === 1 &&
      !/hashtable|dictionary|^(system\.)?(bool|string|int)/i.test(method.parameters[0]?.type ?? '');
    return method === filter && !takesInstance ? 'it does not take one instance of the class' : undefined;
  };
  return exports.flatMap((method) => {
    const reason = explain(method);
    const message = `Microsoft's adapter cannot call this Export of ${resource.name}, because ${reason ?? ''}.`;
    return reason === undefined ? [] : warn('export-not-portable', message, method.position ?? resource.position);
  });
}

function checkIgnoredMethods({ resource }: FoundResource): Finding[] {
  const { name, operations: has } = resource;
  // A helper may share a name with the method that it serves, so only static rivals and lone namesakes are suspect.
  const statics = (method: string): MethodModel[] => methodsNamed(resource, method).filter((each) => each.static);
  const suspects = [
    [has.get === 'instance' && statics('Get'), `static [${name}] Get([${name}] $instance)`],
    [has.test === 'instance' && statics('Test'), `static [Tuple[bool, ${name}]] Test([${name}] $instance)`],
    [has.set === 'instance' && statics('Set'), `static [void] Set([${name}] $instance, [bool] $whatIf)`],
    [
      !has.delete && methodsNamed(resource, 'Delete').filter((each) => each.static || each.parameters.length > 0),
      '[void] Delete()',
    ],
    [
      !has.export &&
        !has.filteredExport &&
        methodsNamed(resource, 'Export').filter((each) => each.parameters.length > 0),
      `static [${name}[]] Export()`,
    ],
  ] as const;
  return suspects.flatMap(([methods, shape]) =>
    (methods || []).map((method) =>
      warn(
        'ignored-method',
        `This ${method.name} is never called. It would be as ${shape}.`,
        method.position ?? resource.position,
      ),
    ),
  );
}

/** An enum with no member for zero can tell, which is the DSC Community's convention. */
function hidesUnset({ type }: PropertyModel, { enums }: ResourceModel): boolean {
  if (type.kind === 'enum') return enums[type.name]?.members.some(({ value }) => value === '0') === true;
  return isIntegerKind(type.kind) || OTHER_VALUE_KINDS.includes(type.kind);
}

function checkUnset({ resource }: FoundResource): Finding[] {
  // A function or a configuration sees in $PSBoundParameters what it was given.
  if (resource.implementation !== 'class') return [];
  return resource.properties
    .filter((each) => !(each.key || each.mandatory || each.readOnly || each.hasDefault) && hidesUnset(each, resource))
    .filter((each) => each !== findRemovingDefault(resource))
    .map(({ name, position = resource.position }) =>
      warn('ambiguous-unset', `The optional property ${name} has its zero value when it is not given.`, position),
    );
}

function checkRemoval({ resource }: FoundResource): Finding[] {
  const property = findRemovingDefault(resource);
  if (!property || property.key || property.mandatory) return [];
  const message = `An instance of ${resource.name} that leaves ${property.name} out asks for its removal.`;
  return [warn('removes-by-default', message, property.position ?? resource.position)];
}

function checkParameters({ resource }: FoundResource): Finding[] {
  return ['Test', 'Set'].flatMap((verb) =>
    listUndeclared(resource, findParameters(resource, verb)).map(({ name, position = resource.position }) =>
      warn('undeclared-parameter', `${verb}-TargetResource of ${resource.name} has no parameter ${name}.`, position),
    ),
  );
}

function checkSecrets({ resource }: FoundResource): Finding[] {
  return listAllProperties(resource)
    .filter(
      ({ name, type, constraints }) =>
        SECRET_NAME.test(name) && !constraints?.set && (type.kind === 'array' ? type.item : type).kind === 'string',
    )
    .map(({ name, position = resource.position }) =>
      warn('plain-password', `The property ${name} sounds like a secret, but is a plain string.`, position),
    );
}

function checkHelp({ resource }: FoundResource): Finding[] {
  // A MOF class is seldom described, and the module's own description serves.
  const lacksOwn = resource.description === undefined && resource.implementation === 'class';
  const undescribed = resource.properties.filter(({ description }) => description === undefined);
  return [
    ...(lacksOwn ? [warn('missing-help', `The resource ${resource.name} has no description.`, resource.position)] : []),
    ...undescribed.map(({ name, position = resource.position }) =>
      warn('missing-help', `The property ${name} has no description.`, position),
    ),
  ];
}

export const checkResource = (found: FoundResource): Finding[] =>
  [
    checkRemoval,
    checkParameters,
    checkTypeName,
    checkExport,
    checkIgnoredMethods,
    checkUnset,
    checkSecrets,
    checkPatterns,
    checkHelp,
  ].flatMap((check) => check(found));
