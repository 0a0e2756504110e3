import type { ExecutionInformation } from '../../engine/results';
import type { Status } from './items';

export type Mode = 'test' | 'whatIf' | 'set';

export const modeOf = ({ operation, executionType }: ExecutionInformation): Mode =>
  operation === 'test' ? 'test' : executionType === 'whatIf' ? 'whatIf' : 'set';

const TROUBLE = { failed: 'failed', skipped: 'skipped' };

/** What a status is called, beside an instance and after a count. */
export const WORDS: Readonly<Record<Mode, Readonly<Record<Status, string>>>> = {
  test: { add: 'missing', change: 'drifted', remove: 'unwanted', same: 'in desired state', ...TROUBLE },
  whatIf: { add: 'to add', change: 'to change', remove: 'to remove', same: 'unchanged', ...TROUBLE },
  set: { add: 'added', change: 'changed', remove: 'removed', same: 'unchanged', ...TROUBLE },
};
