import { DscError } from '../diagnostics';

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Node would fire a timer that is longer than it can count at once. */
export const startTimer = (ms: number, onTime: () => void): NodeJS.Timeout =>
  setTimeout(onTime, Math.min(ms, LONGEST_TIMER_MS));

/**
 * Calls back after `ms` and one more round of reading, however late the timer fires. Node may tell of a child's end
 * before it has read what the child printed last.
 */
export const afterLastOutput = (ms: number, onRead: () => void): NodeJS.Timeout =>
  setTimeout(() => setImmediate(onRead), ms);

/** A resource has passed the time limit of its operation. */
export class TimeLimitError extends DscError {}
