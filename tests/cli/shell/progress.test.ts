import { Secrets } from '../../../src/base/secrets';
import { createJsonProgress, ProgressLine } from '../../../src/cli/shell/progress';

function open() {
  const writes: string[] = [];
  const secrets = new Secrets();
  secrets.add('hunter2');
  return { writes, secrets, stream: { isTerminal: true, columns: 44, write: (text) => writes.push(text) } };
}

test('JSON progress has a line for each start and each item, and no secret', () => {
  const { writes, secrets, stream } = open();
  const bar = createJsonProgress(stream, secrets).start(2);
  bar.announce('Get hunter2', { resourceName: 'a', resourceType: 'A/B' });
  bar.complete({ failure: { message: 'bad hunter2', exitCode: 8 } });
  const common = {
    id: expect.stringMatching(/^[\da-f-]{36}$/),
    activity: 'Get <secureValue>',
    totalItems: 2,
    resourceName: 'a',
    resourceType: 'A/B',
  };
  expect(writes.map((line) => JSON.parse(line))).toEqual([
    { ...common, completedItems: 0 },
    { ...common, completedItems: 1, failure: { message: 'bad <secureValue>', exitCode: 8 } },
  ]);
});

describe('the bar', () => {
  beforeEach(() => jest.useFakeTimers());
  afterEach(() => jest.useRealTimers());

  test('names all the instances that are running, and not their holders', () => {
    const { writes, secrets, stream } = open();
    const line = new ProgressLine({ ...stream, columns: 80 }, secrets);
    const [outer, inner] = [line.start(2), line.start(2)];
    outer.announce('Set g', { resourceName: 'g', isHolder: true });
    outer.announce('Set a', { resourceName: 'a' });
    for (const name of ['b', 'c']) inner.announce(`Set ${name}`, { resourceName: name });
    jest.runAllTimers();
    for (const [bar, activity] of [
      [outer, 'Set a'],
      [inner, 'Set c'],
    ] as const)
      bar.complete({ activity });
    jest.runAllTimers();
    expect(writes).toEqual([/ Running 3: a, b, c$/, / Set b$/].map(expect.stringMatching));
  });

  test('is never drawn for quick work', () => {
    const { writes, secrets, stream } = open();
    const bar = new ProgressLine(stream, secrets).start(1);
    bar.announce('Get');
    bar.end();
    jest.runAllTimers();
    expect(writes).toEqual([]);
  });

  test('fits its line, makes room for a message, and is erased at the end', () => {
    const { writes, secrets, stream } = open();
    const line = new ProgressLine(stream, secrets);
    line.start(1).announce('Set the group');
    const bar = line.start(4);
    bar.complete();
    bar.announce('Set hunter2 and more');
    jest.runAllTimers();
    line.makeRoom();
    jest.runAllTimers();
    line.close();
    jest.runAllTimers();
    const [erase, drawn] = ['\r\x1b[K', '\r\x1b[K[#####---------------] 1/4 Set <secureValu…'];
    expect(writes).toEqual([drawn, erase, drawn, erase]);
  });
});
