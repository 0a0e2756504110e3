import { buildEditorSchema } from '../../../authoring';
import type { Context } from '../../../base/context';
import type { Runtime } from '../../../builtin/runtime';
import { buildSchema } from '../../dsc/schema/build';
import type { Io } from '../../io';
import { printValue } from '../../output/print';

export async function printEditorSchema(context: Context, { catalog }: Runtime, io: Io): Promise<undefined> {
  return printValue(
    context,
    io,
    await buildEditorSchema(context, catalog, buildSchema('configuration')),
    'pretty-json',
  );
}
