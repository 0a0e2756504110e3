import type { Json } from '../../base/json';
import type { ExecutionInformation } from '../../engine/types';
import { count, makeHarmlessLine, type Paint, type Style } from '../output/terminal';
import { describeDetails } from './details';
import { listLeaves, modeOf, pick, textOf, WORDS, type Item, type Mode, type Status } from './items';

/** In the order of the totals. */
const MARKS: ReadonlyMap<Status, readonly [sign: string, style: Style]> = new Map([
  ['add', ['+', 'green']],
  ['change', ['~', 'yellow']],
  ['remove', ['-', 'red']],
  ['run', ['>', 'cyan']],
  ['unknown', ['?', 'magenta']],
  ['same', ['=', 'dim']],
  ['failed', ['!', 'red']],
  ['skipped', ['?', 'magenta']],
]);

const HEADINGS: Readonly<Record<Mode, string>> = { test: 'Test', whatIf: 'Plan', set: 'Applied' };

function describeItem(item: Item, mode: Mode, paint: Paint): string[] {
  const { name, type, status, members } = item;
  const [sign, style] = MARKS.get(status) ?? [' ', 'dim'];
  const title = `${paint(makeHarmlessLine(name), 'bold')} (${makeHarmlessLine(type)})`.trimStart();
  const verdict = members.length > 0 ? '' : `: ${paint(WORDS[mode][status], style)}`;
  const below = [...describeDetails(item, paint), ...members.flatMap((member) => describeItem(member, mode, paint))];
  return [`${paint(sign, style)} ${title}${verdict}`, ...below.map((line) => `    ${line}`)];
}

function describeRestart(restart: Json): string {
  const kind = ['system', 'service'].find((each) => pick(restart, each) !== undefined);
  return kind ? `${kind} ${textOf(restart, kind)}` : `process ${textOf(pick(restart, 'process'), 'name')}`;
}

function describeTotals(items: readonly Item[], mode: Mode, paint: Paint): string {
  const leaves = listLeaves(items);
  const counts = [...MARKS.keys()].flatMap((status) => {
    const number = leaves.filter(({ item }) => item.status === status).length;
    return number > 0 || status === 'change' || status === 'same' ? `${number} ${WORDS[mode][status]}` : [];
  });
  return `${paint(`${HEADINGS[mode]}:`, 'bold')} ${counts.join(', ')}.`;
}

/** What the totals do not cover. */
function describeGaps({ partial, stoppedForRestart: stop }: ExecutionInformation, paint: Paint): string[] {
  const say = (heading: string, text: string): string =>
    `${paint(heading, 'bold', 'yellow')} ${makeHarmlessLine(text)}`;
  const lines: string[] = [];
  if (partial) {
    const flags = [...partial.only.map((each) => `--only ${each}`), ...partial.skip.map((each) => `--skip ${each}`)];
    lines.push(say('This run was partial:', `${flags.join(' ')} left out ${count(partial.leftOut, 'instance')}.`));
  }
  if (stop)
    lines.push(
      say('Stopped for the restart:', `after ${stop.name}, with ${count(stop.notReached, 'instance')} still to run.`),
    );
  return lines;
}

export function formatSummary(items: readonly Item[], execution: ExecutionInformation, paint: Paint): string {
  const mode = modeOf(execution);
  const restarts = new Set(execution.restartRequired?.map((restart) => makeHarmlessLine(describeRestart(restart))));
  const lines = [
    ...items.flatMap((item) => describeItem(item, mode, paint)),
    ...(items.length > 0 ? [''] : []),
    ...[...restarts].map((restart) => `${paint('Restart needed:', 'bold', 'yellow')} ${restart}`),
    ...describeGaps(execution, paint),
    describeTotals(items, mode, paint),
  ];
  return `${lines.join('\n')}\n`;
}
