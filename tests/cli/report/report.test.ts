import { toJson } from '../../../src/base/json';
import { PLAIN } from '../../../src/cli/output/terminal';
import { formatReport } from '../../../src/cli/report';

const instance = (name, result, execution = {}) => ({
  executionInformation: { duration: 'PT0.25S', ...execution },
  name,
  type: 'Home/Lamp',
  result,
});
const tested = (actualState, desiredState, ...differingProperties) => ({
  desiredState,
  actualState,
  inDesiredState: differingProperties.length === 0,
  differingProperties,
});
const changed = (beforeState, afterState, ...changedProperties) => ({ beforeState, afterState, changedProperties });

function report(format, mode, results, { messages = [], restartRequired = undefined } = {}) {
  const executionInformation = {
    operation: mode === 'test' ? 'test' : 'set',
    executionType: mode === 'whatIf' ? 'whatIf' : 'actual',
    duration: 'PT1.5S',
    startDatetime: '2026-01-02T03:04:05+00:00',
    restartRequired: restartRequired?.map(toJson),
  };
  return formatReport({ executionInformation, results, messages } as never, format, PLAIN);
}

const lines = (...all: string[]) => `${all.join('\n')}\n`;

test('a test shows the actual and the desired value, and the reasons', () => {
  const actual = { Colour: 'red', Dim: true, Reasons: [{ Code: 'Lamp:Colour', Phrase: 'It is red.' }] };
  const results = [
    instance('hall', tested(actual, { colour: 'blue', watts: 40 }, 'Colour', 'watts', 'Dim')),
    instance('desk', tested(actual, {})),
  ];
  expect(report('summary', 'test', results)).toBe(
    lines(
      '~ hall (Home/Lamp): drifted',
      '    Colour: "red" → "blue"',
      '    watts: (absent) → 40',
      '    Dim: true → (default)',
      '    Reason: It is red.',
      '= desk (Home/Lamp): in desired state',
      '',
      'Test: 1 drifted, 1 in desired state.',
    ),
  );
});

test('a test shows of an unwanted instance only that it is to go', () => {
  const results = [instance('old', tested({ Ensure: 'Present', Mode: '644' }, { Mode: '600' }, 'Mode', 'Ensure'))];
  expect(report('summary', 'test', results)).toContain(
    lines('- old (Home/Lamp): unwanted', '    Ensure: "Present" → (default)', ''),
  );
});

test('a plan indents what a group holds, tells additions from removals, and counts only the members', () => {
  const members = [
    instance('new', changed({ Ensure: 'Absent' }, { Ensure: 'Present' }, 'Ensure')),
    instance('old', changed({}, { _exist: false }, '_exist'), { whatIf: ['It would be unplugged.'] }),
    instance('kept', { beforeState: {}, afterState: {}, changedProperties: null }),
  ];
  const restartRequired = [{ service: 'power' }, { service: 'power' }, { process: { name: 'timer', id: 7 } }];
  expect(report('summary', 'whatIf', [instance('all', changed([], members))], { restartRequired })).toBe(
    lines(
      '~ all (Home/Lamp)',
      '    + new (Home/Lamp): to add',
      '        Ensure: "Absent" → "Present"',
      '    - old (Home/Lamp): to remove',
      '        _exist: true → false',
      '        It would be unplugged.',
      '    = kept (Home/Lamp): unchanged',
      '',
      'Restart needed: service power',
      'Restart needed: process timer',
      'Plan: 1 to add, 0 to change, 1 to remove, 1 unchanged.',
    ),
  );
});

test("another adapter's items, which name no differing properties, are compared", () => {
  const item = (name, properties) => ({ name, type: 'Old/Thing', properties });
  const actual = { result: [item('a', { n: 1, InDesiredState: true }), item('b', { n: 1, InDesiredState: false })] };
  const summary = report('summary', 'test', [
    instance('all', tested(actual, { resources: [item('a', { n: '1' }), item('b', { n: 2 })] }, 'resources')),
  ]);
  expect(summary).toContain(
    lines('    = a (Old/Thing): in desired state', '    ~ b (Old/Thing): drifted', '        n: 1 → 2'),
  );
});

describe('a long value is shown as a line diff', () => {
  const diffOf = (before, after) =>
    report('summary', 'set', [instance('a', changed({ v: before }, { v: after }, 'v'))])
      .split('\n')
      .slice(1, -3)
      .map((line) => line.slice(4));
  const numbered = (count, mark = '') => Array.from({ length: count }, (_, index) => `${mark}${index + 1}\n`).join('');

  test('of its changed lines and their neighbours', () => {
    expect(diffOf(numbered(20), numbered(20).replace('10\n', 'ten\n'))).toEqual([
      'v:',
      '  @ line 8',
      '    8',
      '    9',
      '  - 10',
      '  + ten',
      '    11',
      '    12',
    ]);
  });

  test('in which line ends can be seen', () => {
    expect(diffOf('a\r\nb\n', 'a\nb')).toEqual(['v:', '  - a\\u000d', '  - b', '  + a', '  + b', '  \\ no line end']);
  });

  test('of JSON where it is no text', () => {
    const long = 'x'.repeat(40);
    expect(diffOf([long, 1], [long, 2])).toEqual(['v:', '    [', `      "${long}",`, '  -   1', '  +   2', '    ]']);
  });

  test('of whole texts where they share too little', () => {
    expect(diffOf(numbered(1500, 'a'), numbered(1500, 'b'))).toHaveLength(3001);
  });
});

test("users' text cannot act on a terminal, forge a line or break the XML", () => {
  const nasty = '<&">\x1b[2J\x9b\u202e\n= forged\ud800\uffff';
  const results = [instance(nasty, tested({ [nasty]: nasty, Reasons: nasty }, { [nasty]: 1 }, nasty))];
  const [summary, junit] = [report('summary', 'test', results), report('junit', 'test', results)];
  expect(summary + junit).not.toMatch(/[^\P{Cc}\n]|\u202e/u);
  expect(summary).not.toMatch(/^= forged/m);
  expect(junit).toContain('name="&lt;&amp;&quot;&gt;\\u001b[2J\\u009b\\u202e\\n= forged\\ud800\\uffff"');
  expect(junit).not.toMatch(/<&|[\ud800\uffff]/);
});

test('JUnit has a case for each instance', () => {
  const members = [instance('hall', tested({ n: 1 }, { n: 2 }, 'n')), instance('desk', tested({}, {}))];
  const messages = [
    { name: 'cellar', type: 'Home/Lamp', message: 'No bulb.', level: 'error' },
    { name: 'stairs', type: 'Home/Lamp', message: 'It needs cellar.', level: 'warning' },
  ];
  expect(report('junit', 'test', [instance('all', members)], { messages })).toBe(
    lines(
      '<?xml version="1.0" encoding="UTF-8"?>',
      '<testsuites name="dsc config test" tests="4" failures="1" errors="1" time="1.500">',
      '  <testsuite name="dsc config test" tests="4" failures="1" errors="1" time="1.500" skipped="1" timestamp="2026-01-02T03:04:05+00:00">',
      '    <testcase name="all / hall" classname="Home/Lamp" time="0.250">',
      '      <failure message="drifted: n">n: 1 → 2</failure>',
      '    </testcase>',
      '    <testcase name="all / desk" classname="Home/Lamp" time="0.250"/>',
      '    <testcase name="cellar" classname="Home/Lamp" time="0.000">',
      '      <error message="failed: No bulb.">No bulb.</error>',
      '    </testcase>',
      '    <testcase name="stairs" classname="Home/Lamp" time="0.000">',
      '      <skipped message="skipped: It needs cellar.">It needs cellar.</skipped>',
      '    </testcase>',
      '  </testsuite>',
      '</testsuites>',
    ),
  );
});

test('in JUnit a change that was made passes, and one that is only predicted fails', () => {
  const results = [instance('hall', changed({ n: 1 }, { n: 2 }, 'n'))];
  expect(report('junit', 'set', results)).toMatch(/failures="0".*<system-out>n: 1 → 2</s);
  expect(report('junit', 'whatIf', results)).toContain('<failure message="to change: n">');
});
