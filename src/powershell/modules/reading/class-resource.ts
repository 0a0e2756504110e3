import type { ManifestData, RoutineSyntax } from '../../session/protocol';
import type { MethodModel, ModuleProblem, ResourceModel } from '../model';
import { ClassTypes } from './class-types';
import { assumeOperations, findOperations, signatureOf } from './operations';
import type { Report } from './record';
import type { Declaration, Scope } from './scope';
import type { SourceFile } from './source-file';

export function describeMethod(source: SourceFile, routine: RoutineSyntax, untyped: string): MethodModel {
  return {
    name: routine.name,
    static: routine.isStatic,
    parameters: routine.parameters.map(({ name, type }) => ({ name, type: type?.text ?? type?.name ?? 'object' })),
    returnType: routine.returns?.text ?? routine.returns?.name ?? untyped,
    stub: routine.isStub || undefined,
    position: source.positionAt(routine.start),
  };
}

/** PowerShell refuses to load a resource class that lacks a key or one of these, whatever else it has. */
function checkClass({ name, properties, methods, position }: ResourceModel, report: Report): void {
  const fail = (rule: ModuleProblem['rule'], message: string, at = position): void =>
    report('error', rule, message, at);
  if (!properties.some(({ key }) => key)) fail('no-key', `The resource ${name} has no key property.`);
  const required = [
    ['Get', `[${name}] Get()`, /^(?!(system\.)?void$)/i],
    ['Test', '[bool] Test()', /^(system\.)?bool(ean)?$/i],
    ['Set', '[void] Set()', /^(system\.)?void$/i],
  ] as const;
  for (const [method, signature, returns] of required) {
    const namesakes = methods.filter((each) => each.name.toLowerCase() === method.toLowerCase());
    if (namesakes.some((each) => !each.static && each.parameters.length === 0 && returns.test(each.returnType)))
      continue;
    const misshapen = namesakes.find((each) => !each.static) ?? namesakes.find((each) => each.parameters.length === 0);
    if (!misshapen) fail('missing-method', `The resource ${name} has no method ${signature}.`);
    else fail('method-shape', `The method ${method} of ${name} must be declared as ${signature}.`, misshapen.position);
  }
}

export function describeClassResource(
  declaration: Declaration,
  scope: Scope,
  manifest: ManifestData | undefined,
  report: Report,
): ResourceModel {
  const types = new ClassTypes(scope, (message, position) => report('warning', 'unresolved-type', message, position));
  const model = types.describeClass(declaration);
  const { classes } = scope.traceLineage(declaration);
  const declared = classes.flatMap(({ script, type }) => type.methods.map((routine) => ({ script, routine })));
  const methods = [...new Map(declared.map((each) => [signatureOf(each.routine), each])).values()];
  const routines = methods.map(({ routine }) => routine);
  const seen = findOperations(
    routines,
    classes.map(({ type }) => type.name.toLowerCase()),
  );
  const stubs = routines.filter(({ isStub }) => isStub).map(({ name }) => name.toLowerCase());
  const resource: ResourceModel = {
    ...model,
    implementation: 'class',
    position: declaration.script.source.positionAt(declaration.type.start),
    enums: types.enums,
    classes: types.classes,
    methods: methods.map(({ script, routine }) => ({
      ...describeMethod(script.source, routine, 'void'),
      inherited: !declaration.type.methods.includes(routine) || undefined,
    })),
    operations: model.open ? assumeOperations(seen, stubs, manifest) : seen,
    runAs: (['NotSupported', 'Mandatory'] as const).find((each) => each === declaration.type.runAs),
  };
  if (!model.open) checkClass(resource, report);
  return resource;
}
