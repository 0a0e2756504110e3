import fs from 'node:fs';
import type { Context } from '../../../base/context';
import { pathsOf } from '../../../base/context/machine';
import type { OutputFormat } from '../../../base/context/settings';
import { failure } from '../../../base/diagnostics';
import { parseData, type Data } from '../../../base/json/data';
import { splitAssignments } from '../../../base/json/typed';
import type { Io } from '../../../base/process/io';
import type { ApplyOptions } from '../../../control';
import { openDocumentFile, type OpenDocument } from '../../../library/document-file';
import { isZip, readDocumentBytes } from '../../../packages/names';
import { admitDocument, type Intent } from '../../../policy/rules';
import type { Catalog } from '../../../resources/catalog';
import { parseInput, readFileArgument, readInput, STDIN, type InputFlags } from '../../shell/input';

export interface ConfigFlags<Format = OutputFormat> extends InputFlags, Omit<ApplyOptions, 'lockTimeoutSeconds'> {
  readonly parameters?: string;
  readonly parametersFile?: readonly string[];
  readonly parameter?: readonly string[];
  readonly systemRoot?: string;
  readonly asGroup?: boolean;
  readonly asAssert?: boolean;
  readonly asInclude?: boolean;
  readonly asGet?: boolean;
  readonly asConfig?: boolean;
  readonly withVerdicts?: boolean;
  readonly outputFormat?: Format;
  readonly timeout?: number;
  readonly outputFile?: string;
  readonly lockTimeout?: number;
  readonly strict?: boolean;
}

function checkSystemRoot(io: Io, given: string): string {
  // On Windows `D:` alone means that drive's working directory.
  const root = io.platform === 'win32' && /^[a-z]:$/i.test(given) ? `${given}\\` : given;
  if (root !== '' && fs.existsSync(pathsOf(io).resolve(io.cwd, root))) return root;
  throw failure('Invalid --system-root', `the path '${given}' does not exist.`, { kind: 'arguments' });
}

async function readParameters(
  context: Context,
  catalog: Catalog,
  io: Io,
  flags: ConfigFlags<unknown>,
): Promise<Data[]> {
  const options = { sensitive: true };
  const all: Data[] = [];
  for (const file of flags.parametersFile ?? []) {
    all.push(await parseInput(context, catalog, await readFileArgument(io, file), options));
  }
  if (flags.parameters !== undefined) all.push(await parseData(flags.parameters, '--parameters', options));
  return all;
}

/** Gathers what the flags name. With an `intent`, policy judges the document before any extension runs on it. */
export async function readRequest(
  context: Context,
  catalog: Catalog,
  io: Io,
  flags: ConfigFlags<unknown>,
  intent?: Intent,
): Promise<OpenDocument> {
  const systemRoot = flags.systemRoot === undefined ? undefined : checkSystemRoot(io, flags.systemRoot);
  if ([flags.file, ...(flags.parametersFile ?? [])].filter((each) => each === STDIN).length > 1) {
    throw failure('Stdin is named twice', 'it can hold the document or its parameters, not both.', { kind: 'input' });
  }
  const raw = await readInput(io, flags, readDocumentBytes);
  if (!raw) throw failure('No document is given', 'use --file <path>, --file - for stdin, or --input <text>.');
  const rest = {
    systemRoot,
    asInclude: flags.asInclude,
    assignments: splitAssignments('--parameter', flags.parameter),
  };
  const read = (): Promise<Data[]> => readParameters(context, catalog, io, flags);
  if (raw.file) return openDocumentFile(context, catalog, raw.file, { ...rest, intent, readParameters: read });
  if (typeof raw.content !== 'string' && isZip(raw.content)) {
    throw failure('Cannot read stdin', 'it holds a bundle, which has to be given as a file.', { kind: 'input' });
  }
  if (intent) await admitDocument(context, intent);
  return { context, request: { ...rest, parameters: await read(), document: await parseInput(context, catalog, raw) } };
}
