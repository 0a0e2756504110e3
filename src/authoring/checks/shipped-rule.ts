import path from 'node:path';
import { diagnosticsOf, DscError } from '../../base/diagnostics';
import { findResource, type ModuleModel } from '../../powershell/modules/model';
import { findDepartures } from '../../powershell/schema/staleness';
import { formOfFile, readManifests } from '../../resources/manifests/read';
import type { ResourceEntry } from '../../resources/resource';
import { withoutLabel } from '../../resources/versions';
import { BUNDLE_KEY, listShipped, textAt, type ShippedFile } from '../manifests/shipped';
import { warn, type Finding } from './rules';

const nameIn = (type: string): string => type.slice(type.indexOf('/') + 1);

function explainDeparture(module: ModuleModel, entry: ResourceEntry): string[] {
  const resource = findResource(module, nameIn(entry.type));
  if (!resource) return ['the module has no such resource'];
  // Other tools leave a prerelease label out.
  const agrees = [module.version, withoutLabel(module.version)].includes(entry.version);
  const version = agrees ? [] : [`it says version ${entry.version}, and the module ${module.version}`];
  return [...version, ...findDepartures({ module, resource }, entry)];
}

function checkFile(module: ModuleModel, { file, data, manifests }: ShippedFile): Finding[] {
  const start = { file, line: 1, column: 1 };
  try {
    if (data instanceof DscError) throw data;
    const loaded = readManifests(data, formOfFile(file) ?? 'adaptedresource', file);
    const types = manifests.map((manifest) => textAt(manifest, 'type'));
    return loaded.flatMap((manifest, index) => {
      // The adapted manifests of a list come first.
      const { line, column } = data.source.locate(formOfFile(file) === 'manifests' ? [BUNDLE_KEY, index] : []);
      const reasons =
        manifest.form === 'adapted' && types.includes(manifest.type) ? explainDeparture(module, manifest.entry) : [];
      return reasons.length > 0
        ? warn('stale-manifest', `The manifest of ${manifest.type} is stale: ${reasons.join('; ')}.`, {
            file,
            line,
            column,
          })
        : [];
    });
  } catch (error) {
    if (!(error instanceof DscError)) throw error;
    return diagnosticsOf(error).map(({ summary, detail = summary, range: { line, column } = start }) =>
      warn('stale-manifest', `No engine can load this manifest: ${detail}`, { file, line, column }),
    );
  }
}

/** Holds the manifests beside a module to its classes, however they were made. A module need not ship any. */
export async function checkShipped(module: ModuleModel): Promise<Finding[]> {
  const files = await listShipped(path.dirname(module.path), module.name);
  const described = files.flatMap(({ manifests }) =>
    manifests.map((each) => nameIn(textAt(each, 'type')).toLowerCase()),
  );
  const lacking = module.resources.filter(
    ({ name }) => described.length > 0 && !described.includes(name.toLowerCase()),
  );
  return [
    ...files.flatMap((file) => checkFile(module, file)),
    ...lacking.map(({ name, position }) =>
      warn('stale-manifest', `The module ships manifests, but none for ${name}.`, position),
    ),
  ];
}
