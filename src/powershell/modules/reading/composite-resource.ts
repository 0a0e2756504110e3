import path from 'node:path';
import type { ResourceModel } from '../model';
import { ClassTypes } from './class-types';
import { ScriptHelp } from './help';
import type { Script } from './layout';
import type { Report } from './record';
import type { Scope } from './scope';

/** The configuration that a `.schema.psm1` is named for. */
export function describeComposite(script: Script, scope: Scope, report: Report): ResourceModel | undefined {
  const { source, syntax } = script;
  const name = path.basename(source.file).replace(/\.schema\.psm1$/i, '');
  const type = syntax.types.findLast((each) => each.name.toLowerCase() === name.toLowerCase()) ?? syntax.types.at(-1);
  if (!type) {
    report('error', 'no-configuration', `This file has no configuration ${name}.`, source.positionAt(0));
    return undefined;
  }
  const types = new ClassTypes(scope, (message, position) => report('warning', 'unresolved-type', message, position));
  const model = types.describeClass({ script, type, help: new ScriptHelp(source.text, syntax.comments) });
  return {
    ...model,
    implementation: 'composite',
    position: source.positionAt(type.start),
    enums: types.enums,
    classes: types.classes,
    methods: [],
    operations: { get: 'instance', test: 'instance', set: 'instance' },
  };
}
