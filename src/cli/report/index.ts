import type { Paint } from '../output/terminal';
import { readItems, type DocumentResult } from './items';
import { formatJunit } from './junit';
import { formatSummary } from './summary';

/** A view of a result for a person or for CI. It shows nothing that the result does not, so no secret either. */
export function formatReport(result: DocumentResult, format: 'summary' | 'junit', paint: Paint): string {
  const items = readItems(result);
  const { executionInformation } = result;
  return format === 'junit'
    ? formatJunit(items, executionInformation)
    : formatSummary(items, executionInformation, paint);
}
