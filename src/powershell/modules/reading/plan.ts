import path from 'node:path';
import type { Shelf } from '../installed';
import { parseMof } from '../syntax/mof';
import type { FunctionResource } from './function-resource';
import { Layout, type LoadedModule, type Script } from './layout';
import { ReadingRecord } from './record';

/** All that can be learnt of a module without pwsh, and what is left for its parser. */
export interface Plan {
  readonly file: string;
  readonly record: ReadingRecord;
  readonly module: LoadedModule;
  /** The scripts that may declare its classes or the types that they use. */
  readonly classScripts: readonly Script[];
  readonly functionResources: readonly FunctionResource[];
  /** The names of its composite resources, which only a compiler of configurations can use. */
  readonly composites: readonly string[];
}

const MARKS_RESOURCE = /\[\s*(\w+\.)*DscResource(Attribute)?\s*\(/i;
const DECLARES_TYPE = /\b(class|enum)\s/i;

function planFunctions(record: ReadingRecord, folder: string): Pick<Plan, 'functionResources' | 'composites'> {
  record.ask({ resourcesIn: folder });
  const functionResources: FunctionResource[] = [];
  const composites: string[] = [];
  const layout = new Layout(record);
  for (const { schema, script: file } of record.shelf.listResourceFolders(folder)) {
    const name = path.basename(path.dirname(schema));
    if (/\.psm1$/i.test(schema)) composites.push(name);
    // A schema with no script beside it belongs to a compiled provider, or only holds classes for others to embed.
    const mof = /\.mof$/i.test(schema) ? record.parse(schema, ({ text }) => parseMof(text)) : undefined;
    const declarations = mof?.parsed.map((each) => ({ source: mof.source, mof: each })) ?? [];
    const [script] = mof && file !== undefined ? layout.loadScript(file) : [];
    if (mof) functionResources.push({ script, declarations });
  }
  return { functionResources, composites };
}

export function planModule(shelf: Shelf, file: string): Plan {
  const record = new ReadingRecord(shelf);
  const layout = new Layout(record);
  const module = layout.load(file);
  const functions = planFunctions(record, path.dirname(file));
  const promisesClasses =
    module.manifest?.parsed.exports.some((name) => name !== '*') === true && functions.functionResources.length === 0;
  const mayHaveClasses = promisesClasses || module.scripts.some(({ source }) => MARKS_RESOURCE.test(source.text));
  if (!mayHaveClasses) return { file, record, module, classScripts: [], ...functions };
  for (const { name, position } of module.missing) {
    record.report('error', 'missing-file', `The file '${name}' does not exist.`, position);
  }
  layout.followUsings();
  const classScripts = [...layout.scripts.values()].filter(
    (script) => module.scripts.includes(script) || DECLARES_TYPE.test(script.source.text),
  );
  return { file, record, module, classScripts, ...functions };
}

export const listScripts = ({ classScripts, functionResources }: Plan): Script[] => [
  ...classScripts,
  ...functionResources.flatMap(({ script }) => script ?? []),
];
