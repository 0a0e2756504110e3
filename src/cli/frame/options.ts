import { InvalidArgumentError, Option } from 'commander';
import { LONGEST_TIMEOUT_SECONDS, TRACE_FORMATS } from '../../base/settings';
import { TRACE_LEVELS } from '../../base/tracer';

export const traceLevelOption = (): Option =>
  new Option('-l, --trace-level <level>', 'the least important messages to show; warn unless set').choices(
    TRACE_LEVELS,
  );

export const traceFormatOption = (): Option =>
  new Option('-t, --trace-format <format>', 'how messages are written to stderr').choices(TRACE_FORMATS);

function parseSeconds(text: string): number {
  const seconds = Number(text);
  if (seconds > 0 && seconds <= LONGEST_TIMEOUT_SECONDS) return seconds;
  throw new InvalidArgumentError(`It must be a number of seconds above 0, at most ${LONGEST_TIMEOUT_SECONDS}.`);
}

/** Pass its value to `Shell.run` as `timeoutSeconds`. */
export const timeoutOption = (): Option =>
  new Option('--timeout <seconds>', 'fail an operation on a resource that takes longer').argParser(parseSeconds);

/** Gathers the values of an option that may be repeated. */
export const collect = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

export const PROGRESS_FORMATS = ['default', 'none', 'json'] as const;

export const progressFormatOption = (): Option =>
  new Option('-p, --progress-format <format>', 'how progress is written to stderr').choices(PROGRESS_FORMATS);
