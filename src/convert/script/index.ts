// A `Configuration` script as nodes. This runs the script.
import { randomUUID } from 'node:crypto';
import path from 'node:path';
import type { Context } from '../../base/context';
import type { ReadFile } from '../../base/context/origin';
import type { JsonLike } from '../../base/json';
import { parseData, readBytes } from '../../base/json/data';
import { checkCodePage } from '../../base/text/decode';
import { admitDocument, checkDirectOperation, checkDocumentFile, checkType } from '../../policy/rules';
import { dataToWire } from '../../powershell/adapter/values/to-wire';
import type { ModuleIndex } from '../../powershell/modules';
import type { Prompt } from '../../powershell/session/protocol-configuration';
import type { Session } from '../../powershell/session/session';
import type { CompiledNode } from '../compiled';
import { explainMetaConfiguration } from '../meta-configuration';
import { compile, decodeScript } from './compile';
import { Keywords } from './keywords';
import { readNodes } from './nodes';

export interface ScriptOptions {
  /** The one to convert, of several. */
  readonly configuration?: string;
  /** The full path of a psd1, JSON or YAML file. */
  readonly configurationData?: string;
  /** The texts of each parameter, of the script or of its configuration. */
  readonly parameters?: ReadonlyMap<string, readonly string[]>;
}

export interface ScriptContent {
  readonly nodes: readonly CompiledNode[];
  readonly notes: readonly string[];
  /** The names of the parameters that something took. */
  readonly used: readonly string[];
}

/** A script can do anything. It counts as a document that sets a script resource, and unless listed as a direct set. */
async function admitScript(context: Context, file: ReadFile): Promise<void> {
  checkType(context, 'Microsoft.DSC.Transitional/PowerShellScript');
  await admitDocument(context, { operation: 'set' }, file);
  if (!context.settings.policy?.documents) checkDirectOperation(context, { operation: 'set' });
}

async function readConfigurationData(context: Context, file: string): Promise<JsonLike> {
  const bytes = readBytes(file);
  checkCodePage(context.tracer, file, bytes);
  const text = decodeScript(bytes);
  if (!/\.ps(d?1)$/i.test(file))
    return { map: { file, value: dataToWire((await parseData(text, file, { sensitive: true })).value) } };
  await checkDocumentFile(context, { path: file, bytes });
  return { map: { file, text } };
}

async function readArguments(parameters: ScriptOptions['parameters']): Promise<JsonLike> {
  const all = new Map<string, JsonLike>();
  for (const [name, texts] of parameters ?? []) {
    const text = texts.at(-1) ?? '';
    // Only a parameter that is no string gets the data, so text that does not parse is no fault.
    const data = /^\s*[[{]/.test(text) ? await parseData(text, name).catch(() => undefined) : undefined;
    all.set(name, { map: { texts, data: data && dataToWire(data.value) } });
  }
  return { map: all };
}

function describePrompts(prompts: readonly Prompt[]): string {
  const names = [...new Set(prompts.map(({ name }) => name))].join(', ');
  return `The script ran with a stand-in for ${names}. If it does more with one than pass it on or join it to text, check the result.`;
}

export async function readScript(
  context: Context,
  { session, modules }: { readonly session: Session; readonly modules: ModuleIndex },
  file: ReadFile,
  { configuration, configurationData, parameters }: ScriptOptions,
): Promise<ScriptContent> {
  await admitScript(context, file);
  checkCodePage(context.tracer, file.path, file.bytes);
  const keywords = new Keywords(modules);
  const compiled = await compile(context, session, keywords, path.basename(file.path), {
    runspace: randomUUID(),
    keywords: keywords.describeBasic(),
    file: file.path,
    text: decodeScript(file.bytes),
    configuration,
    arguments: await readArguments(parameters),
    data: configurationData === undefined ? undefined : await readConfigurationData(context, configurationData),
  });
  const { calls, idle, prompts, used } = compiled;
  const all = readNodes(context, keywords, compiled);
  const notes = [
    ...compiled.notes,
    ...calls.filter(({ isMeta }) => isMeta).map(({ name }) => explainMetaConfiguration(name)),
    ...(configuration === undefined ? idle : []).map(
      (name) => `The configuration ${name} was not called. Convert it with --configuration ${name}.`,
    ),
    ...all
      .filter(({ instances }) => instances.length === 0)
      .map(({ name }) => `The node ${name} has no instances, and so no document.`),
    ...(prompts.length > 0 ? [describePrompts(prompts)] : []),
  ];
  return { nodes: all.filter(({ instances }) => instances.length > 0), notes: [...new Set(notes)], used };
}
