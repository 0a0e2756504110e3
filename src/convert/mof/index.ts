// A compiled MOF as a node.
import path from 'node:path';
import type { Context } from '../../base/context';
import type { ReadFile } from '../../base/context/origin';
import { DscError, failure, isRecoverable } from '../../base/diagnostics';
import { LIMITS } from '../../base/json/limits';
import { checkCodePage, decodeText } from '../../base/text/decode';
import type { ModuleIndex } from '../../powershell/modules';
import { findResource, type ResourceModel } from '../../powershell/modules/model';
import { MofError } from '../../powershell/modules/reading/mof';
import { SourceFile } from '../../powershell/modules/reading/source-file';
import { readIdPart, splitId, type CompiledInstance, type CompiledNode } from '../compiled';
import { explainMetaConfiguration } from '../meta-configuration';
import { findWindowsResource, isWindowsModule, WINDOWS_MODULE } from '../windows/resources';
import { parseInstances, type MofInstance } from './reader';
import { MofValues } from './values';

const META_CLASS =
  /^MSFT_(DSCMetaConfiguration(V2)?|PartialConfiguration|SignatureValidation|(Web|File)(Download|Resource|Report)Manager)$/i;
/** What the compiler adds to each instance. */
const BOOKKEEPING = /^(ResourceID|SourceInfo|ModuleName|ModuleVersion|ConfigurationName|DependsOn)$/i;

export type MofContent = { readonly node: CompiledNode } | { readonly explanation: string };

const isHead = ({ className }: MofInstance): boolean => className.toLowerCase() === 'omi_configurationdocument';

function identify(
  instance: MofInstance,
): Pick<CompiledInstance, 'id' | 'module' | 'resource' | 'version' | 'dependsOn'> {
  const { className, offset, properties } = instance;
  const id = instance.textOf('resourceid');
  if (!id) throw new MofError('This ResourceID must be text, as in "[File]Motd".', offset);
  const resource = readIdPart(splitId(id)[0] ?? id).type ?? className;
  // The first compilers named no module for Windows' own resources.
  const module = instance.textOf('modulename') || (findWindowsResource(className) ? WINDOWS_MODULE : undefined);
  if (module === undefined) throw new MofError('This instance has no ModuleName.', offset);
  const needs = properties.get('dependson');
  const dependsOn = [needs?.value ?? []].flat().filter((item) => item !== null && item !== '');
  if (!dependsOn.every((item) => typeof item === 'string')) {
    throw new MofError('DependsOn must be a list of ids, as in {"[File]Motd"}.', needs?.offset ?? offset);
  }
  return { id, module, resource, version: instance.textOf('moduleversion'), dependsOn };
}

/** A machine with no pwsh can tell of no module, and converts all the same. */
function passOver(error: unknown): undefined {
  if (!isRecoverable(error)) throw error;
}

class MofFile {
  readonly #models = new Map<string, Promise<ResourceModel | undefined>>();

  constructor(
    private readonly context: Context,
    private readonly modules: ModuleIndex,
    private readonly source: SourceFile,
  ) {}

  async read(): Promise<MofContent> {
    const { file, text } = this.source;
    const all = parseInstances(text);
    const metas = all.filter(({ className }) => META_CLASS.test(className));
    const resources = all.filter((each) => each.properties.has('resourceid') && !META_CLASS.test(each.className));
    const settings = metas.flatMap(({ properties }) => [...properties.keys()]);
    if (metas.length > 0 && resources.length === 0)
      return { explanation: explainMetaConfiguration(path.basename(file), settings) };
    const head = all.find(isHead);
    if (resources.length === 0 && !head) throw this.#refuse(all);
    const excess = resources[LIMITS.instances];
    if (excess) throw new MofError(`It has more than the limit of ${LIMITS.instances} instances.`, excess.offset);

    const values = new MofValues(all);
    const instances: CompiledInstance[] = [];
    for (const each of resources) instances.push(await this.#readInstance(each, values));
    const used = new Set([...resources, ...metas, ...values.embedded]);
    const notes = all
      .filter((each) => !used.has(each) && !isHead(each))
      .map(
        ({ className, offset }) =>
          `The ${className} in line ${this.source.positionAt(offset).line} was left out: it has no ResourceID, and no instance holds it.`,
      );
    if (metas.length > 0) notes.push(explainMetaConfiguration('A part of it', settings));
    const areEncrypted = /encrypted/i.test(head?.textOf('contenttype') ?? '');
    const encrypted = new Set(
      [...values.passwords].filter((each) => each.includes('-----BEGIN CMS-----') || (areEncrypted && each !== '')),
    );
    for (const password of values.passwords) this.context.secrets.add(password);
    const name = /^\s*\/\*\s*@TargetNode='(.+)'/.exec(text)?.[1] ?? path.parse(file).name;
    return { node: { name, configuration: head?.textOf('name'), instances, notes, encrypted } };
  }

  #refuse(all: readonly MofInstance[]): DscError {
    const what =
      all.length > 0
        ? 'no instance in it has a ResourceID'
        : this.source.text.trim()
          ? 'it has no instances, as a schema has none'
          : 'it is empty';
    return failure(`${this.source.file} is no compiled configuration`, `${what}.`, { kind: 'input' });
  }

  async #readInstance(instance: MofInstance, values: MofValues): Promise<CompiledInstance> {
    const identity = identify(instance);
    values.isInDoubt = false;
    let properties = values.readProperties(instance);
    const model = (values.isInDoubt as boolean) ? await this.#findModel(identity) : undefined;
    if (model) properties = values.readProperties(instance, model);
    for (const name of properties.keys()) if (BOOKKEEPING.test(name)) properties.delete(name);
    return { properties, range: this.source.positionAt(instance.offset), notes: [], ...identity };
  }

  #findModel({ module, resource }: Pick<CompiledInstance, 'module' | 'resource'>): Promise<ResourceModel | undefined> {
    if (isWindowsModule(module)) return Promise.resolve(findWindowsResource(resource));
    const type = `${module}/${resource}`;
    const model =
      this.#models.get(type) ??
      this.modules
        .findModule(this.context, { name: module })
        .then((found) => found && findResource(found, resource), passOver);
    this.#models.set(type, model);
    return model;
  }
}

/** It needs no module. One that is installed only settles what a MOF leaves in doubt. */
export async function readMof(context: Context, modules: ModuleIndex, file: ReadFile): Promise<MofContent> {
  checkCodePage(context.tracer, file.path, file.bytes);
  const decoded = decodeText(file.bytes);
  // The last character is the mark that old DOS tools leave at the end of a file.
  const text = decoded
    .slice(0, decoded.endsWith('\x1a') ? -1 : undefined)
    .replace(decoded.includes('\n') ? /\r+\n/g : /\r/g, '\n');
  const source = new SourceFile(file.path, text);
  try {
    return await new MofFile(context, modules, source).read();
  } catch (error) {
    if (!(error instanceof MofError)) throw error;
    throw failure(`Cannot read ${file.path}`, error.message, { range: source.positionAt(error.offset), kind: 'input' });
  }
}
