import { applyChanges, generateManifests, planFiles } from '../authoring';
import type { Context } from '../base/context';
import { failure } from '../base/diagnostics';
import type { Caller } from './calls';
import type { Runtime } from './runtime';
import type { ManifestOptions, Manifests } from './types';

async function generate(
  context: Context,
  runtime: Runtime,
  module: string,
  options: ManifestOptions,
): ReturnType<typeof generateManifests> {
  const all = await generateManifests(context, runtime, [module], options);
  // A path that names the wrong thing must not pass for a build that worked.
  if (all.every(({ manifests }) => manifests.size === 0)) throw failure(`No DSC resource was found in ${module}`);
  return all;
}

export function createManifests(call: Caller): Manifests {
  return {
    generate: (module, options = {}) =>
      call(options.signal, async (context, runtime) =>
        (await generate(context, runtime, module, options)).flatMap(({ manifests }) => [...manifests.values()]),
      ),
    write: (module, options = {}) =>
      call(options.signal, async (context, runtime) => {
        const changes = await planFiles(await generate(context, runtime, module, options), options);
        if (!options.whatIf) applyChanges(changes);
        return changes.map(({ file, state }) => ({ file, state }));
      }),
  };
}
