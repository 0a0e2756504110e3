import fs from 'node:fs';
import path from 'node:path';
import { readVariable, type Machine } from '../../../base/context/machine';
import { isModuleVersion, toSemVer } from '../module-version';
import { DataReader } from '../syntax/data-reader';
import { SourceSyntaxError } from '../syntax/scanner';
import { SourceFile } from '../syntax/source-file';
import { OPAQUE, Table, toList, toText, type Value } from '../syntax/values';

export const NO_VERSION = '0.0.0';

/** A module as `NestedModules` or `using module` names it: by path, or by name with bounds on its version. */
export interface ModuleRequest {
  readonly name: string;
  readonly least?: string;
  readonly greatest?: string;
}

/** What discovery needs of a psd1. */
export interface ModuleManifest {
  readonly version: string;
  readonly description?: string;
  readonly author?: string;
  /** The root module, if there is one, and the nested ones. */
  readonly parts: readonly ModuleRequest[];
  readonly scriptsToProcess: readonly string[];
  readonly exports: readonly string[];
  readonly exportsOffset: number;
  /** `DscCapabilities` in lower case: one list for the module, or a list for each resource. */
  readonly capabilities?: readonly string[];
  readonly capabilitiesByResource: readonly (readonly [string, readonly string[]])[];
  /** It reads a variable of the environment, so the same file may mean something else next time. */
  readonly varies: boolean;
}

export const isManifestFile = (file: string): boolean => /\.psd1$/i.test(file);

const textOf = (value: Value): string | undefined => toText(value)?.trim() || undefined;
const textsOf = (value: Value): string[] => toList(value).flatMap((item) => textOf(item) ?? []);
const lowerTextsOf = (value: Value): string[] => textsOf(value).map((text) => text.toLowerCase());
const tableOf = (value: Value): Table => (value instanceof Table ? value : new Table());

export function toModuleRequest(value: Value): ModuleRequest | undefined {
  const name = textOf(value instanceof Table ? value.get('ModuleName') : value);
  const bound = (key: string): string | undefined => textOf(tableOf(value).get(key));
  const exact = bound('RequiredVersion');
  const greatest = bound('MaximumVersion')?.replace('*', '999999999');
  return name === undefined ? undefined : { name, least: exact ?? bound('ModuleVersion'), greatest: exact ?? greatest };
}

function evaluate({ file, text, legacy }: SourceFile, machine: Machine): { table: Table; varies: boolean } {
  let varies = false;
  const known = new Map<string, Value>([
    ['psscriptroot', path.dirname(file)],
    ['psedition', 'Core'],
    ['enabledexperimentalfeatures', []],
  ]);
  const [table] = new DataReader(text, legacy, (name) => {
    if (!/^env:/i.test(name)) return known.get(name.toLowerCase()) ?? OPAQUE;
    varies = true;
    return readVariable(machine, name.slice('env:'.length)) ?? null;
  }).readBlock();
  if (table instanceof Table) return { table, varies };
  throw new SourceSyntaxError('A module manifest must hold one hashtable, @{ … }.', 0);
}

/** It fails with a `SourceSyntaxError`. */
export function parseManifest(source: SourceFile, machine: Machine): ModuleManifest {
  const { table, varies } = evaluate(source, machine);
  const version = textOf(table.get('ModuleVersion')) ?? '';
  if (!isModuleVersion(version)) {
    const offset = table.find('ModuleVersion')?.offset ?? 0;
    throw new SourceSyntaxError("ModuleVersion must be two to four numbers, such as '1.0.0'.", offset);
  }
  const data = tableOf(tableOf(table.get('PrivateData')).get('PSData'));
  const capabilities = data.get('DscCapabilities');
  const parts = [table.get('RootModule') ?? table.get('ModuleToProcess'), ...toList(table.get('NestedModules'))];
  const forModule = lowerTextsOf(capabilities);
  return {
    version: toSemVer(version, textOf(data.get('Prerelease'))),
    description: textOf(table.get('Description')),
    author: textOf(table.get('Author')) ?? textOf(table.get('CompanyName')),
    parts: parts.flatMap((part) => toModuleRequest(part) ?? []),
    scriptsToProcess: textsOf(table.get('ScriptsToProcess')),
    exports: textsOf(table.get('DscResourcesToExport')),
    exportsOffset: table.find('DscResourcesToExport')?.offset ?? 0,
    capabilities: forModule.length > 0 ? forModule : undefined,
    capabilitiesByResource: Array.from(tableOf(capabilities).entries, ([name, { value }]) => [
      name,
      lowerTextsOf(value),
    ]),
    varies,
  };
}

/** For a caller that has no use for the reason why a file is no manifest. */
export function peekManifest(file: string, machine: Machine): ModuleManifest | undefined {
  try {
    return isManifestFile(file) ? parseManifest(SourceFile.decode(file, fs.readFileSync(file)), machine) : undefined;
  } catch {
    return undefined;
  }
}
