import type { Machine } from '../../base/context/machine';
import type { Settings } from '../../base/context/settings';
import type { TraceEvent, TraceLevel } from '../../base/context/tracer';
import { makeHarmless, paintUnlessRefused, PLAIN, type Paint, type Style } from '../output/terminal';

/** Turns an event into what is written to stderr, without the last line end. */
export type TraceFormatter = (event: TraceEvent) => string;

const STYLE_OF: Readonly<Record<TraceLevel, Style>> = {
  error: 'red',
  warn: 'yellow',
  info: 'green',
  debug: 'blue',
  trace: 'magenta',
};

// eslint-disable-next-line no-control-regex
const COLOUR_CODE = /\x1b\[[\d;]*m/g;

const formatAsText =
  (paint: Paint): TraceFormatter =>
  ({ level, message }) => {
    const text = makeHarmless(message.replace(COLOUR_CODE, '').replaceAll('\r\n', '\n'));
    return `${paint(new Date().toISOString(), 'dim')} ${paint(level.toUpperCase().padStart(5), STYLE_OF[level])} ${text}`;
  };

const formatAsJson: TraceFormatter = ({ level, message, relayed }) =>
  makeHarmless(
    JSON.stringify({
      timestamp: new Date().toISOString(),
      level: level.toUpperCase(),
      fields: { message, trace_message: relayed ? message : undefined },
    }),
  );

/** The form in which a command resource gives its messages to the engine that runs it. */
export const formatForEngine: TraceFormatter = ({ level, message }) =>
  makeHarmless(JSON.stringify({ [level]: message }));

export function chooseTraceFormatter(machine: Machine, { format }: Settings['tracing']): TraceFormatter {
  if (format === 'json' || format === 'pass-through') return formatAsJson;
  return formatAsText(format === 'default' ? paintUnlessRefused(machine) : PLAIN);
}
