import type { ExecutionInformation } from '../../engine/types';
import { escapeCharacter, makeHarmlessLine, PLAIN } from '../output/terminal';
import { describeDetails } from './details';
import { listLeaves, modeOf, secondsOf, WORDS, type Item, type Leaf, type Mode } from './items';

const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** For text that is harmless already. XML has no way at all to write a lone surrogate or a non-character. */
const escapeXml = (text: string): string =>
  text.replace(/[&<>"\ud800-\udfff\ufffe\uffff]/gu, (character) => ENTITIES[character] ?? escapeCharacter(character));

const formatAttributes = (attributes: Readonly<Record<string, string | number>>): string =>
  Object.entries(attributes)
    .map(([name, value]) => ` ${name}="${escapeXml(makeHarmlessLine(String(value)))}"`)
    .join('');

type Element = 'failure' | 'error' | 'skipped' | 'system-out';

/** A difference fails its case, unless this run has mended it. */
function elementOf({ status }: Item, mode: Mode): Element | undefined {
  if (status === 'same') return undefined;
  if (status === 'failed') return 'error';
  if (status === 'skipped' || status === 'unknown') return 'skipped';
  return mode === 'set' ? 'system-out' : 'failure';
}

function formatCase({ item, holders }: Leaf, mode: Mode): string {
  const name = [...holders, item.name].join(' / ');
  const start = `    <testcase${formatAttributes({ name, classname: item.type, time: (item.seconds ?? 0).toFixed(3) })}`;
  const element = elementOf(item, mode);
  if (!element) return `${start}/>`;
  const properties = item.changes.map(({ property }) => property).join(', ');
  const message = [WORDS[mode][item.status], properties || item.notes[0]?.split('\n')[0]].filter(Boolean).join(': ');
  const attributes = element === 'system-out' ? '' : formatAttributes({ message });
  const text = escapeXml(describeDetails(item, PLAIN).join('\n'));
  return `${start}>\n      <${element}${attributes}>${text}</${element}>\n    </testcase>`;
}

export function formatJunit(items: readonly Item[], execution: ExecutionInformation): string {
  const mode = modeOf(execution);
  const leaves = listLeaves(items);
  const count = (element: Element): number => leaves.filter(({ item }) => elementOf(item, mode) === element).length;
  const totals = {
    name: `dsc config ${mode === 'whatIf' ? 'set --what-if' : mode}`,
    tests: leaves.length,
    failures: count('failure'),
    errors: count('error'),
    time: secondsOf(execution.duration).toFixed(3),
  };
  const suite = { ...totals, skipped: count('skipped'), timestamp: execution.startDatetime };
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${formatAttributes(totals)}>`,
    `  <testsuite${formatAttributes(suite)}>`,
    ...leaves.map((leaf) => formatCase(leaf, mode)),
    '  </testsuite>',
    '</testsuites>\n',
  ].join('\n');
}
