import { toJson, toPlain } from '../../../src/base/json';
import { applySet } from '../../../src/resources/operations/apply';
import { sandboxed } from '../../support/sandbox';
import { callsOf, define, DIRECT, DOCUMENT, failureOf, noted } from '../support';

const FAILS = noted('test', `print('{"_inDesiredState":false}')`, { return: 'state' });
const SET = noted('set', `write('made')`);
const WANTED = { colour: 'blue' };

test(
  'a get that fails is a warning where the test and the set decide, and a failure where it is asked for',
  sandboxed(async (box) => {
    const thing = await define(box, {
      get: noted('get', `printError('no such thing'); fail(3)`),
      test: FAILS,
      set: SET,
    });
    expect(await thing.set(WANTED, DOCUMENT)).toMatchObject({ afterState: WANTED, changedProperties: ['colour'] });
    expect(box.traces).toEqual([
      "warn: The state is not known, since the get of 'Demo/Thing' failed: exit code 3. no such thing",
    ]);
    await expect(thing.get(WANTED)).rejects.toThrow('no such thing');
  }),
);

test(
  'a get that is the only test still stops the set',
  sandboxed(async (box) => {
    const thing = await define(box, { get: noted('get', 'fail(3)'), set: SET });
    await expect(thing.set(WANTED, DOCUMENT)).rejects.toThrow('exit code 3');
    expect(callsOf(box)).toEqual(['get']);
  }),
);

test.each([
  ['"old-word"', 1],
  ['"new-word"', 0],
  ['{"secureString":"new-word"}', 0],
  ['"<secureValue>"', 0],
  ['null', 0],
])(
  'a secret that only the engine could compare is warned of where the state differs: %s',
  sandboxed(async (box, found, count) => {
    const thing = await define(box, { get: noted('get', `print('{"colour":${found}}')`), set: SET });
    await thing.set({ colour: { secureString: 'new-word' } }, DOCUMENT);
    expect(callsOf(box)).toEqual(['get']);
    expect(box.traces.filter((line) => line.includes('A secret is not compared'))).toHaveLength(count);
    expect(box.traces.join()).not.toContain('-word');
  }),
);

test(
  'a resource with nothing but a set is planned to run, and runs',
  sandboxed(async (box) => {
    const thing = await define(box, { set: SET });
    expect((await thing.set(WANTED, { ...DOCUMENT, whatIf: true })).effect.kind).toBe('runs');
    expect(callsOf(box)).toEqual([]);
    expect(await thing.set(WANTED, DOCUMENT)).toEqual({
      beforeState: {},
      afterState: WANTED,
      changedProperties: ['colour'],
    });
  }),
);

test(
  'a set that follows a failed test and names no change is said to have run',
  sandboxed(async (box) => {
    const thing = await define(box, { get: noted('get', 'print({})'), test: FAILS, set: SET });
    expect(await thing.set(WANTED, DOCUMENT)).toMatchObject({ changedProperties: [], effect: { kind: 'runs' } });
  }),
);

test.each([
  ['fails', { set: noted('set', 'fail()') }, 'its set began and did not finish'],
  ['prints nonsense', { set: noted('set', `print('x')`, { return: 'state' }) }, 'its set began and did not finish'],
  [
    'is followed by a get that hangs',
    { set: SET, get: noted('get', `exists('made') ? hang() : print({})`) },
    'its set ran to its end',
  ],
])(
  'a set that %s is told of',
  sandboxed(async (box, _, methods, told) => {
    const thing = await define(box, methods, { settings: { timeoutSeconds: 3 } });
    expect((await failureOf(thing.set(WANTED, DIRECT))).message).toContain(`A change may have been made: ${told}`);
  }),
);

test(
  'a set whose program cannot start is not',
  sandboxed(async (box) => {
    const thing = await define(box, { set: { executable: 'no-such-program', input: 'stdin' } });
    expect((await failureOf(thing.set(WANTED, DIRECT))).diagnostics).toHaveLength(1);
  }),
);

test(
  'a removal is planned and made although the get fails',
  sandboxed(async (box) => {
    const { context, resource } = await define(box, { get: noted('get', 'fail(3)'), delete: noted('delete', '') });
    for (const whatIf of [true, false]) {
      const { result } = await applySet(context, resource, toJson({ _exist: false }), { whatIf, pretest: true });
      expect(toPlain(result)).toEqual({
        beforeState: {},
        afterState: { _exist: false },
        changedProperties: ['_exist'],
      });
      expect(callsOf(box).includes('delete')).toBe(!whatIf);
    }
  }),
);
