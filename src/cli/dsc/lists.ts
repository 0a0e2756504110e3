import type { Context } from '../../base/context';
import { failure } from '../../base/diagnostics';
import { stringifyJson } from '../../base/json/writer';
import type { Io } from '../../base/process/io';
import { didYouMean } from '../../base/text/match';
import { FUNCTION_CATEGORIES, listFunctions, type FunctionCategory, type FunctionEntry } from '../../expressions';
import type { Catalog, ExtensionEntry } from '../../resources/catalog';
import { describeSettings, type SettingEntry } from '../../settings/describe';
import type { LoadedSettings } from '../../settings/load';
import { printList, type ListFormat } from '../output/print';
import { formatMask, type Columns } from '../output/table';

const EXTENSION_COLUMNS: Columns<ExtensionEntry> = {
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
  return printList(context, io, await catalog.listExtensions(context, filter), EXTENSION_COLUMNS, format);
}

export interface FunctionFlags {
  readonly category?: readonly string[];
  readonly description?: string;
  readonly outputFormat?: ListFormat;
}

const FUNCTION_COLUMNS: Columns<FunctionEntry> = {
  Category: ({ category }) => category.join(', '),
  Function: ({ name }) => name,
  Syntax: ({ syntax }) => syntax,
  Description: ({ description }) => description,
};

function parseCategory(given: string): FunctionCategory {
  const category = FUNCTION_CATEGORIES.find((each) => each === given.toLowerCase());
  if (category) return category;
  const advice = didYouMean(given, FUNCTION_CATEGORIES);
  throw failure('Invalid function category', `'${given}' is none of ${FUNCTION_CATEGORIES.join(', ')}.${advice}`);
}

export function printFunctions(
  context: Context,
  io: Io,
  name: string | undefined,
  { category, description, outputFormat }: FunctionFlags,
): Promise<undefined> {
  const entries = listFunctions({ name, description, categories: category?.map(parseCategory) });
  return printList(context, io, entries, FUNCTION_COLUMNS, outputFormat);
}

const SETTING_COLUMNS: Columns<SettingEntry> = {
  Setting: ({ name }) => name,
  Origin: ({ origin }) => origin,
  Source: ({ source }) => source,
  Value: ({ value }) => (value === null ? '' : typeof value === 'string' ? value : stringifyJson(value)),
};

export const showSettings = (
  context: Context,
  io: Io,
  loaded: LoadedSettings,
  format?: ListFormat,
): Promise<undefined> => printList(context, io, describeSettings(loaded), SETTING_COLUMNS, format);
