import path from 'node:path';
import type { Context } from '../../base/context';
import { DscError, errorAt, failure, isError, warningAt, type Diagnostic } from '../../base/diagnostics';
import { toObject, type JsonObject } from '../../base/json';
import type { ModuleIndex } from '../../powershell/modules';
import { keepPortable, listCapabilities, summarize, typeOf } from '../../powershell/modules/entry';
import type { FoundResource, ModuleModel } from '../../powershell/modules/model';
import { isModuleVersion, toSemVer } from '../../powershell/modules/module-version';
import { buildSchema } from '../../powershell/schema';
import { DIGEST_KEYWORD, digestSchema } from '../../powershell/schema/staleness';
import type { Session } from '../../powershell/session/session';
import { isSemVer } from '../../resources/versions';
import { checkPatterns, checkTypeName } from '../checks/resource-rules';
import { Overrides } from './overrides';
import { runSchemaMethod } from './schema-method';

export interface ManifestOptions {
  /** The folder for the files. Without it, each module's lie beside its psd1. */
  readonly out?: string;
  /** The version to write in place of the module's own. */
  readonly moduleVersion?: string;
  /** A JSON or YAML file of keywords to merge into the schemas. */
  readonly overrides?: string;
  /** Import the module, and take the schema from a class's `InstanceJsonSchema()` where it has one. */
  readonly runSchemaMethod?: boolean;
}

export interface ModuleManifests {
  readonly module: ModuleModel;
  /** The folder that each manifest's `path` starts from. */
  readonly folder: string;
  /** By the name of the resource. */
  readonly manifests: ReadonlyMap<string, JsonObject>;
}

export interface AuthoringTools {
  readonly modules: ModuleIndex;
  readonly session: Session;
}

function readVersion(text: string): string {
  if (isModuleVersion(text)) return toSemVer(text);
  if (isSemVer(text)) return text;
  throw failure(`Invalid module version '${text}'`, "write it as '1.2.3', '1.2.3-preview1' or '1.2.3.4'.", {
    kind: 'input',
  });
}

function listFaults(module: ModuleModel): Diagnostic[] {
  const findings = module.resources.flatMap((resource) => [
    ...checkPatterns({ module, resource }),
    // No engine would load such a manifest.
    ...checkTypeName({ module, resource }).map((finding) => ({ ...finding, severity: 'error' as const })),
  ]);
  const left = module.unexported.map(({ name, position }) =>
    warningAt(`Module ${module.name}`, `${name} gets no manifest, because DscResourcesToExport does not name it.`, {
      range: position,
    }),
  );
  return [...module.problems, ...findings]
    .map(({ severity, message, position }) => ({
      ...errorAt(`Module ${module.name}`, message, { range: position }),
      severity,
    }))
    .concat(left);
}

async function makeSchema(
  context: Context,
  found: FoundResource,
  session?: Session,
  overrides?: Overrides,
): Promise<JsonObject> {
  const generated = buildSchema(found.resource);
  const base = (session && (await runSchemaMethod(context, session, found))) ?? generated;
  const schema = overrides?.apply(found, base) ?? base;
  return schema === generated ? schema : new Map([...schema, [DIGEST_KEYWORD, digestSchema(generated)]]);
}

/** The adapted manifests of the modules at these paths. It writes nothing, and fails if any module has an error. */
export async function generateManifests(
  context: Context,
  { modules: index, session }: AuthoringTools,
  paths: readonly string[],
  options: ManifestOptions = {},
): Promise<ModuleManifests[]> {
  const version = options.moduleVersion === undefined ? undefined : readVersion(options.moduleVersion);
  const byPath = new Map<string, ModuleModel>();
  for (const given of paths) await index.read(context, given).then((module) => byPath.set(module.path, module));
  const modules = [...byPath.values()];
  const faults = modules.flatMap(listFaults);
  if (faults.some(isError)) throw new DscError(faults);
  for (const warning of faults) context.tracer.report(warning);

  const all = modules.flatMap((module) => module.resources.map((resource) => ({ module, resource })));
  const overrides = options.overrides === undefined ? undefined : await Overrides.read(context, options.overrides, all);
  const results: ModuleManifests[] = [];
  for (const module of modules) {
    const folder = path.resolve(context.cwd, options.out ?? path.dirname(module.path));
    const manifests = new Map<string, JsonObject>();
    for (const resource of module.resources) {
      const found = { module, resource };
      const embedded = await makeSchema(context, found, options.runSchemaMethod ? session : undefined, overrides);
      const manifest = {
        $schema: 'https://aka.ms/dsc/schemas/v3/bundled/adaptedresource/manifest.json',
        type: typeOf(found),
        kind: 'resource',
        version: version ?? module.version,
        capabilities: keepPortable(listCapabilities(resource)),
        description: summarize(found),
        author: module.author,
        requireAdapter: 'Microsoft.Adapter/PowerShell',
        path: path.relative(folder, module.path).split(path.sep).join('/'),
        schema: { embedded },
      };
      manifests.set(resource.name, toObject(manifest));
    }
    results.push({ module, folder, manifests });
  }
  return results;
}
