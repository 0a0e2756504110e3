import path from 'node:path';
import type { ManifestData, RoutineSyntax } from '../../session/protocol';
import type { ClassModel, Operations, PropertyModel, ResourceModel, TypeModel } from '../model';
import { describeMethod } from './class-resource';
import type { FunctionResource, MofDeclaration } from './layout';
import type { MofProperty, Qualifiers } from './mof';
import { assumeOperations } from './operations';
import { readDefault } from './properties';
import type { Report } from './record';
import type { SourceFile } from './source-file';

const MOF_TYPES = new Map<string, TypeModel>([
  ['string', { kind: 'string' }],
  ['boolean', { kind: 'bool' }],
  ['char16', { kind: 'char' }],
  ['datetime', { kind: 'datetime' }],
  ['real32', { kind: 'single' }],
  ['real64', { kind: 'double' }],
  ['sint8', { kind: 'sbyte' }],
  ['uint8', { kind: 'byte' }],
  ['sint16', { kind: 'int16' }],
  ['uint16', { kind: 'uint16' }],
  ['sint32', { kind: 'int32' }],
  ['uint32', { kind: 'uint32' }],
  ['sint64', { kind: 'int64' }],
  ['uint64', { kind: 'uint64' }],
  ['msft_credential', { kind: 'pscredential' }],
  ['msft_keyvaluepair', { kind: 'hashtable' }],
]);

const textOf = (qualifiers: Qualifiers, name: string): string | undefined => qualifiers.get(name)?.[0] || undefined;
const isSet = (qualifiers: Qualifiers, name: string): boolean => textOf(qualifiers, name)?.toLowerCase() === 'true';
const isNamed = (name: string | undefined) => (each: MofDeclaration) =>
  each.mof.name.toLowerCase() === name?.toLowerCase();

/** Describes a MOF class, and gathers the classes that it embeds. */
class MofTypes {
  readonly classes: Record<string, ClassModel> = {};
  private readonly entered = new Set<MofDeclaration>();

  constructor(
    private readonly declarations: readonly MofDeclaration[],
    private readonly report: Report,
  ) {}

  describeClass(declaration: MofDeclaration): ClassModel {
    const lineage = [declaration];
    for (const { mof } of lineage) {
      const base = this.declarations.find(isNamed(mof.base));
      if (base && !lineage.includes(base)) lineage.push(base);
    }
    const all = lineage
      .toReversed()
      .flatMap(({ source, mof }) => mof.properties.map((each) => this.describeProperty(source, each)));
    const { name, qualifiers } = declaration.mof;
    const properties = [...new Map(all.map((each) => [each.name.toLowerCase(), each])).values()];
    return { name, properties, description: textOf(qualifiers, 'description') };
  }

  private describeProperty(source: SourceFile, property: MofProperty): PropertyModel {
    const { name, qualifiers, isArray } = property;
    const position = source.positionAt(property.offset);
    const typeName = textOf(qualifiers, 'embeddedinstance') ?? property.type;
    const item = MOF_TYPES.get(typeName.toLowerCase()) ?? this.refer(typeName);
    if (item.kind === 'unknown') {
      this.report(
        'warning',
        'unresolved-type',
        `The class ${typeName} was not found, so any value is accepted for it.`,
        position,
      );
    }
    const set = qualifiers.get('valuemap') ?? qualifiers.get('values');
    return {
      name,
      // An array of key and value pairs is how a MOF writes one hashtable.
      type: isArray && item.kind !== 'hashtable' ? { kind: 'array', item } : item,
      key: isSet(qualifiers, 'key'),
      mandatory: isSet(qualifiers, 'required'),
      readOnly: isSet(qualifiers, 'read') && !['key', 'required', 'write'].some((other) => isSet(qualifiers, other)),
      constraints: set?.length ? { set: [...new Set(set)] } : undefined,
      description: textOf(qualifiers, 'description'),
      position,
    };
  }

  private refer(typeName: string): TypeModel {
    const declaration = this.declarations.find(isNamed(typeName));
    if (!declaration) return { kind: 'unknown', name: typeName };
    if (!this.entered.has(declaration)) {
      this.entered.add(declaration);
      const friendlyName = textOf(declaration.mof.qualifiers, 'friendlyname');
      this.classes[declaration.mof.name] = { ...this.describeClass(declaration), friendlyName };
    }
    return { kind: 'class', name: declaration.mof.name };
  }
}

const findFunction = (functions: readonly RoutineSyntax[], verb: string): RoutineSyntax | undefined =>
  functions.findLast(({ name }) => name.toLowerCase() === `${verb.toLowerCase()}-targetresource`);

function findOperations(functions: readonly RoutineSyntax[]): Operations {
  const [get, test, set, all] = ['Get', 'Test', 'Set', 'Export'].map((verb) =>
    findFunction(functions, verb)?.isStub === false ? 'instance' : undefined,
  );
  return { get, test, set, export: all };
}

/** `others` are the classes of the module's other schemas, which this one may embed. */
export function describeFunctionResource(
  { script, declarations }: FunctionResource,
  module: { readonly others: readonly MofDeclaration[]; readonly manifest?: ManifestData },
  report: Report,
): ResourceModel | undefined {
  if (!script) return undefined;
  const { source, syntax } = script;
  const { functions } = syntax;
  const own =
    declarations.find(isNamed(path.parse(source.file).name)) ??
    declarations.findLast(({ mof }) => mof.base?.toLowerCase() === 'omi_baseresource');
  if (!own) return undefined;
  const types = new MofTypes([...declarations, ...module.others], report);
  const model = types.describeClass(own);
  const name = textOf(own.mof.qualifiers, 'friendlyname') ?? model.name;
  if (!model.properties.some(({ key }) => key)) {
    report('error', 'no-key', `The resource ${name} has no key property.`, own.source.positionAt(own.mof.offset));
  }
  const position = source.positionAt(findFunction(functions, 'Get')?.start ?? 0);
  const absent = ['Get', 'Test', 'Set'].filter((verb) => !findFunction(functions, verb));
  // A script that dot-sources another may get its functions from there.
  const mayHaveMore = absent.length === 3 || (absent.length > 0 && syntax.dotSources);
  for (const verb of mayHaveMore ? [] : absent) {
    report('error', 'missing-method', `The resource ${name} has no function ${verb}-TargetResource.`, position);
  }
  const stubs = functions.filter(({ isStub }) => isStub).map((each) => each.name.toLowerCase().replace(/-.*/, ''));
  const seen = findOperations(functions);
  const defaults = new Map(
    findFunction(functions, 'Set')?.parameters.map((each) => [each.name.toLowerCase(), each.default]),
  );
  return {
    ...model,
    name,
    properties: model.properties.map((each) => ({
      ...each,
      defaultJson: readDefault(source, defaults.get(each.name.toLowerCase()), each.type, {}),
    })),
    implementation: 'functions',
    position,
    enums: {},
    classes: types.classes,
    methods: functions.map((each) => describeMethod(source, each, 'object')),
    operations: mayHaveMore
      ? { ...assumeOperations(seen, stubs, module.manifest), export: seen.export, delete: undefined }
      : seen,
  };
}
