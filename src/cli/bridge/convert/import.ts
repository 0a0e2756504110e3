import type { Context } from '../../../base/context';
import { pathsOf } from '../../../base/context/machine';
import { readBytes } from '../../../base/json/data';
import type { Io } from '../../../base/process/io';
import { importMof } from '../../../convert/mof/import';
import type { Runtime } from '../../../library/runtime';
import { printValue } from '../../output/print';

export async function printImport(context: Context, { modules }: Runtime, io: Io, given: string): Promise<undefined> {
  const path = pathsOf(context).resolve(context.cwd, given);
  return printValue(context, io, (await importMof(context, modules, { path, bytes: readBytes(path) })).value, 'json');
}
