import { buildEditorSchema } from '../../../authoring';
import { buildSchema } from '../../../authoring/schemas';
import type { Context } from '../../../base/context';
import type { Io } from '../../../base/process/io';
import type { Runtime } from '../../../library/runtime';
import { printValue } from '../../output/print';

export async function printEditorSchema(context: Context, { catalog }: Runtime, io: Io): Promise<undefined> {
  return printValue(
    context,
    io,
    await buildEditorSchema(context, catalog, buildSchema('configuration')),
    'pretty-json',
  );
}
