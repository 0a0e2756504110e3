import type { Context } from '../../../base/context';
import type { Io } from '../../../base/process/io';
import type { Catalog, ListOptions } from '../../../resources/catalog';
import type { Capability, ResourceEntry } from '../../../resources/resource';
import { printList, type ListFormat } from '../../output/print';
import { formatMask, type Columns } from '../../output/table';

export interface ListFlags extends Omit<ListOptions, 'filter'> {
  readonly outputFormat?: ListFormat;
  readonly timeout?: number;
}

const LETTERS: Readonly<Record<Capability, string>> = {
  get: 'g',
  set: 's',
  setWhatIf: 'w',
  setHandlesExist: 'x',
  test: 't',
  delete: 'd',
  deleteWhatIf: 'W',
  export: 'e',
  resolve: 'r',
};

const COLUMNS: Columns<ResourceEntry> = {
  Type: ({ type }) => type,
  Kind: ({ kind }) => kind.charAt(0).toUpperCase() + kind.slice(1),
  Version: ({ version }) => version,
  Capabilities: ({ capabilities }) => formatMask(LETTERS, capabilities),
  RequireAdapter: ({ requireAdapter }) => requireAdapter,
  Description: ({ description }) => description,
};

export async function listResources(
  context: Context,
  catalog: Catalog,
  io: Io,
  filter: string | undefined,
  { adapter, description, tags, outputFormat }: ListFlags,
): Promise<undefined> {
  const entries = await catalog.list(context, { filter, adapter, description, tags });
  await catalog.release();
  return printList(context, io, entries, COLUMNS, outputFormat);
}
