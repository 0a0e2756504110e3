import { isObject, type Json } from '../../base/json';
import { hasPlaceholder, type MethodCommand, type ResourceManifest } from '../manifests/model';
import { SequencedResource, type Answer, type Method, type Methods } from '../operations/sequences';
import type { Resource, ResourceEntry } from '../resource';
import { Programs } from './programs';

/** `set` with its what-if argument, else the `whatIf` method. A command that has neither is never run for a what-if. */
function chooseWhatIf(
  { set, whatIf, type }: ResourceManifest,
  programs: Programs,
): Method<Answer | undefined> | undefined {
  const command = hasPlaceholder(set, 'whatIfArg') ? set : whatIf;
  if (!command) return undefined;
  return (context, input) => {
    if (command === whatIf) {
      context.tracer.warn(`'${type}' uses the deprecated whatIf method. Its set should take a whatIfArg instead.`);
    }
    return programs.answer(context, { ...command, returns: command.whatIfReturns ?? command.returns }, input, true);
  };
}

function previewDelete(command: MethodCommand | undefined, programs: Programs): Method<Json> | undefined {
  if (!command || !hasPlaceholder(command, 'whatIfArg')) return undefined;
  return async (context, input) => {
    const output = await programs.run(context, command, input, { whatIf: true });
    const preview = output.value();
    if (!isObject(preview)) throw output.refuse('a what-if must print {} or {"_metadata": {"whatIf": …}}.');
    return new Map([...preview].filter(([key]) => key === '_metadata'));
  };
}

/** A resource that runs a manifest's programs. `target` is the adapted resource, where the manifest is a `single` adapter's. */
export function createCommandResource(manifest: ResourceManifest, target: ResourceEntry = manifest.entry): Resource {
  const programs = new Programs(manifest, target);
  const { get, test, set, delete: remove, export: list } = manifest;
  const methods: Methods = {
    get: get && ((context, input) => programs.state(context, get, input)),
    test: test && ((context, input) => programs.answer(context, test, input)),
    set: set && ((context, input) => programs.answer(context, set, input)),
    whatIf: chooseWhatIf(manifest, programs),
    delete: remove && ((context, input) => programs.run(context, remove, input, { ignoresStdout: true })),
    deleteWhatIf: previewDelete(remove, programs),
    export: list && ((context, input) => programs.states(context, list, input)),
    schema: (context) => programs.schema(context),
    check: (context, input, options) => programs.check(context, input, options),
    implementsPretest: set?.implementsPretest,
    supportsFiltering: list?.supportsFiltering,
  };
  return new SequencedResource(target, methods);
}
