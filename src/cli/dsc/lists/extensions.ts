import type { Context } from '../../../base/context';
import type { Catalog, ExtensionEntry } from '../../../resources/catalog-types';
import type { Io } from '../../io';
import { printList, type ListFormat } from '../../output/print';
import { formatMask, type Columns } from '../../output/table';

const COLUMNS: Columns<ExtensionEntry> = {
  Type: ({ type }) => type,
  Version: ({ version }) => version,
  Capabilities: ({ capabilities }) => formatMask({ discover: 'd', secret: 's', import: 'i' }, capabilities),
  Description: ({ description }) => description,
};

export async function printExtensions(
  context: Context,
  catalog: Catalog,
  io: Io,
  filter: string | undefined,
  format: ListFormat | undefined,
): Promise<undefined> {
  return printList(context, io, await catalog.listExtensions(context, filter), COLUMNS, format);
}
