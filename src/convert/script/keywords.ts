// What the keywords of a configuration stand for. pwsh knows each only by its name, its kind and an id.
import path from 'node:path';
import type { Context } from '../../base/context';
import { withVariables } from '../../base/context/machine';
import { failure } from '../../base/diagnostics';
import type { JsonLike } from '../../base/json';
import { didYouMean, matchesWildcard } from '../../base/text/match';
import type { ModuleIndex } from '../../powershell/modules';
import type { ClassModel, ModuleModel, ResourceModel } from '../../powershell/modules/model';
import { isWithin } from '../../powershell/modules/module-version';
import { describeBounds, describeInstall } from '../../powershell/modules/required';
import { createModel, property } from '../../powershell/modules/written-model';
import type { ModuleRequest } from '../../powershell/session/protocol';
import type { ImportQuestion } from '../../powershell/session/protocol-configuration';
import { isWindowsModule, WINDOWS_RESOURCES } from '../windows/resources';

export interface Keyword {
  /** Absent for Windows' own. */
  readonly module?: ModuleModel;
  readonly resource: ResourceModel;
  /** The resource, or a class that it embeds. */
  readonly model: ClassModel;
}

const defineTexts = (name: string, ...names: string[]): ResourceModel =>
  createModel(
    name,
    names.map((each) => property(each, { kind: 'string' })),
  );

export const PAIR = defineTexts('MSFT_KeyValuePair', 'Key', 'Value');
export const CREDENTIAL = defineTexts('MSFT_Credential', 'UserName', 'Password');

/** `Import-DscResource -Name` takes the name of a MOF class too, which is that of its script. */
const isNamed = ({ name, position }: ResourceModel, pattern: string): boolean =>
  [name, path.parse(position.file).name].some((each) => matchesWildcard(each, pattern));

export class Keywords {
  readonly #all: Keyword[] = [];
  readonly #running = new Map<string, ModuleModel>();

  constructor(private readonly modules: ModuleIndex) {}

  /** A composite that imports its own module gets that very one, which may lie off the module path or have rivals. */
  noteRunning(module: ModuleModel): void {
    this.#running.set(module.name.toLowerCase(), module);
  }

  get(id: string): Keyword {
    const keyword = this.#all[Number(id)];
    if (!keyword) throw failure('PowerShell failed', 'it named a resource that was never imported.');
    return keyword;
  }

  add(keyword: Keyword): string {
    return String(this.#all.push(keyword) - 1);
  }

  /** Those that need no import. */
  describeBasic(): JsonLike[] {
    const embedded = [PAIR, CREDENTIAL].map((model) => this.#describe({ resource: createModel('', []), model }));
    return [...embedded, ...WINDOWS_RESOURCES.map((each) => this.#describe({ resource: each, model: each }))];
  }

  /** Those that an `Import-DscResource` brings. Of two with one name, the later counts. */
  async describeImport(caller: Context, { modules: requests, names, modulePath }: ImportQuestion): Promise<JsonLike[]> {
    const context = modulePath === undefined ? caller : withVariables(caller, { PSModulePath: modulePath });
    const modules: ModuleModel[] = requests.length > 0 ? [] : await this.modules.list(context);
    for (const request of requests)
      if (!isWindowsModule(request.name)) modules.push(await this.#find(context, request));
    const all = modules.flatMap((module) =>
      [...module.resources, ...module.unexported].map((resource) => ({ module, resource })),
    );
    const seesWindows = requests.length === 0 || requests.some(({ name }) => isWindowsModule(name));
    const known = [...all.map(({ resource }) => resource), ...(seesWindows ? WINDOWS_RESOURCES : [])];
    const unknown = names.find((name) => !known.some((resource) => isNamed(resource, name)));
    if (unknown !== undefined) {
      const where = requests.map(({ name }) => name).join(' or ') || 'any module on the module path';
      const hint = didYouMean(
        unknown,
        known.map(({ name }) => name),
      );
      throw failure('Unknown resource', `'${unknown}' is not in ${where}.${hint}`);
    }
    const chosen = all.filter(({ resource }) => names.length === 0 || names.some((name) => isNamed(resource, name)));
    return [
      ...chosen.flatMap((each) =>
        Object.values(each.resource.classes).flatMap((model) =>
          [...new Set([model.name, model.friendlyName ?? model.name])].map((name) =>
            this.#describe({ ...each, model }, name),
          ),
        ),
      ),
      ...chosen.map((each) => this.#describe({ ...each, model: each.resource })),
    ];
  }

  #describe(keyword: Keyword, name = keyword.model.name): JsonLike {
    const { model, resource } = keyword;
    const kind = model !== resource ? 'embedded' : resource.implementation === 'composite' ? 'composite' : 'resource';
    const properties = model.properties.filter(({ readOnly }) => !readOnly).map((each) => each.name);
    return { map: { id: this.add(keyword), name, kind, properties } };
  }

  async #find(context: Context, request: ModuleRequest): Promise<ModuleModel> {
    const { name } = request;
    const own = this.#running.get(name.toLowerCase());
    if (own && isWithin(own.version, request)) return own;
    const module = await this.modules.findModule(context, request);
    const fault = module?.problems.find(({ rule }) => rule === 'parse-error');
    if (module && fault) {
      const { file, line } = fault.position;
      context.tracer.warn(
        `The module ${module.name} may lack resources, for a syntax error at ${file}:${line}: ${fault.message}`,
      );
    }
    if (module) return module;
    const other = await this.modules.findModule(context, { name });
    const state = other
      ? `is not installed. The highest version here is ${other.version}`
      : 'is not on the module path';
    const detail = `${name}${describeBounds(request)} ${state}. A script needs its schemas: ${describeInstall(request)}`;
    throw failure('Module not found', detail);
  }
}
