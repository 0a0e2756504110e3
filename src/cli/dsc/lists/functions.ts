import type { Context } from '../../../base/context';
import { failure } from '../../../base/diagnostics';
import { didYouMean } from '../../../base/suggest';
import { FUNCTION_CATEGORIES, listFunctions, type FunctionCategory, type FunctionEntry } from '../../../expressions';
import type { Io } from '../../io';
import { printList, type ListFormat } from '../../output/print';
import type { Columns } from '../../output/table';

export interface FunctionFlags {
  readonly category?: readonly string[];
  readonly description?: string;
  readonly outputFormat?: ListFormat;
}

const COLUMNS: Columns<FunctionEntry> = {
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
  return printList(context, io, entries, COLUMNS, outputFormat);
}
