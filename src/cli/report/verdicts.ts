// What the hidden flag `--with-verdicts` prints. The PowerShell module reads it, so that it judges as the summary does.
import type { JsonLike } from '../../base/json';
import { listNotes } from './details';
import { listLeaves, readItems, readLoneItem, type DocumentResult, type Item, type Mode } from './items';

const listVerdicts = (items: readonly Item[]): JsonLike =>
  listLeaves(items).map(({ item, holders }) => ({
    name: item.name || null,
    type: item.type,
    holders: holders.filter(Boolean),
    status: item.status,
    changes: item.changes.map((change) => ({ ...change })),
    notes: listNotes(item),
    ...item.states,
  }));

export const addDocumentVerdicts = (result: DocumentResult): JsonLike => ({
  result,
  verdicts: listVerdicts(readItems(result)),
});

export const addInstanceVerdicts = (type: string, result: JsonLike, mode: Mode): JsonLike => ({
  result,
  verdicts: listVerdicts([readLoneItem(type, result, mode)]),
});
