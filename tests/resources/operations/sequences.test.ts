import { toJson, toPlain } from '../../../src/base/json';
import { applySet } from '../../../src/resources/operations/apply';
import { sandboxed } from '../../support/sandbox';
import { callsOf, define, DIRECT, DOCUMENT, js, keepState, noted } from '../support';

const [red, blue, gone] = [{ colour: 'red' }, { colour: 'blue' }, { _exist: false }];
const PREVIEW = { whatIf: true, pretest: true };
const apply = async ({ context, resource }, input, options) =>
  toPlain({ ...(await applySet(context, resource, toJson(input), options)) });

describe('test', () => {
  test(
    'without a test method it is a get and a diff that knows the schema',
    sandboxed(async (box) => {
      const thing = await define(box, {
        ...keepState(box),
        schema: { embedded: { properties: { size: { default: 1 } } } },
      });
      const desiredState = { ...blue, size: 1 };
      expect(await thing.test(desiredState)).toEqual({
        desiredState,
        actualState: red,
        inDesiredState: false,
        differingProperties: ['colour'],
      });
    }),
  );

  test.each([
    ['state', `print('{"colour":"red"}')`, false, ['colour']],
    ['state', `print('{"colour":"red","_inDesiredState":true}')`, true, ['colour']],
    ['stateAndDiff', `print('{}', '[]')`, true, []],
    ['stateAndDiff', `print('{"_inDesiredState":false}', '["x"]')`, false, ['x']],
    [undefined, `print('ignored')`, false, ['colour']],
  ])('return: %s with %s', (kind, script, inDesiredState, differingProperties) =>
    sandboxed(async (box) => {
      const thing = await define(box, { ...keepState(box), test: js(script, { return: kind }) });
      expect(await thing.test(blue)).toMatchObject({ inDesiredState, differingProperties });
    })(),
  );

  test(
    'a verdict must be a boolean',
    sandboxed(async (box) => {
      const thing = await define(box, { test: js(`print('{"_inDesiredState":"yes"}')`, { return: 'state' }) });
      await expect(thing.test(blue)).rejects.toThrow('_inDesiredState must be true or false');
    }),
  );
});

describe('set', () => {
  test(
    'a document tests first, and a second run changes nothing',
    sandboxed(async (box) => {
      const thing = await define(box, keepState(box));
      expect(await thing.set(blue, DOCUMENT)).toEqual({
        beforeState: red,
        afterState: blue,
        changedProperties: ['colour'],
      });
      expect(await thing.set(blue, DOCUMENT)).toEqual({ beforeState: blue, afterState: blue, changedProperties: null });
      expect(callsOf(box)).toEqual(['get', 'get', 'set', 'get', 'get']);
    }),
  );

  test.each([
    [DIRECT, false],
    [DOCUMENT, true],
  ])('no test comes first with %j and implementsPretest: %s', (options, implementsPretest) =>
    sandboxed(async (box) => {
      const set = noted('set', `print(input(), ['own'])`, { return: 'stateAndDiff', implementsPretest });
      const thing = await define(box, { ...keepState(box), set });
      expect((await thing.set(red, options)).changedProperties).toEqual(['own']);
      expect(callsOf(box)).toEqual(['get', 'set']);
    })(),
  );

  test(
    'nothing runs for bad input, no input or a missing method',
    sandboxed(async (box) => {
      const { get, set } = keepState(box);
      const thing = await define(box, { get, set, schema: { embedded: { required: ['colour'] } } });
      await expect(thing.set({}, DIRECT)).rejects.toThrow("'colour' is required");
      await expect(thing.set(undefined, DIRECT)).rejects.toThrow('Missing input');
      await expect(thing.delete(red, DIRECT)).rejects.toThrow('does not support delete: it supports get, set');
      expect(callsOf(box)).toEqual([]);
    }),
  );
});

describe('_exist: false', () => {
  test(
    'goes to delete',
    sandboxed(async (box) => {
      const { result } = await apply(await define(box, keepState(box)), gone, DOCUMENT);
      expect(result).toEqual({ beforeState: red, afterState: gone, changedProperties: ['colour', '_exist'] });
      expect(callsOf(box)).toEqual(['get', 'delete', 'get']);
    }),
  );

  test(
    'goes to a set that handles it',
    sandboxed(async (box) => {
      const methods = keepState(box);
      await apply(await define(box, { ...methods, set: { ...methods.set, handlesExist: true } }), gone, DIRECT);
      expect(callsOf(box)).toEqual(['get', 'set', 'get']);
    }),
  );

  test(
    'with neither, fails in a document and is set directly',
    sandboxed(async (box) => {
      const thing = await define(box, { ...keepState(box), delete: undefined });
      await expect(apply(thing, gone, DOCUMENT)).rejects.toThrow('cannot remove an instance');
      expect(callsOf(box)).toEqual([]);
      expect((await apply(thing, gone, DIRECT)).result.afterState).toEqual(gone);
    }),
  );
});

describe('what-if', () => {
  test.each([
    [false, 'red', ['_inDesiredState']],
    [true, 'blue', null],
  ])('follows a verdict of %s against the diff', (verdict, colour, changes) =>
    sandboxed(async (box) => {
      const test = js(`print('{"colour":"red","_inDesiredState":${verdict}}')`, { return: 'state' });
      expect(
        (await (await define(box, { ...keepState(box), test })).set({ colour }, PREVIEW)).changedProperties,
      ).toEqual(changes);
    })(),
  );

  test(
    'never runs a plain set or delete, whatever the options',
    sandboxed(async (box) => {
      for (const implementsPretest of [false, true]) {
        const methods = keepState(box);
        const thing = await define(box, { ...methods, set: { ...methods.set, implementsPretest } });
        for (const pretest of [false, true]) {
          const options = { whatIf: true, pretest };
          expect((await apply(thing, blue, options)).result).toEqual({
            beforeState: red,
            afterState: blue,
            changedProperties: ['colour'],
          });
          expect((await apply(thing, gone, options)).result.changedProperties).toEqual(['_exist']);
          expect((await thing.delete(gone, options)).test.inDesiredState).toBe(false);
        }
      }
      expect(new Set(callsOf(box))).toEqual(new Set(['get']));
    }),
  );

  test(
    'warns where a set would run although nothing differs',
    sandboxed(async (box) => {
      const thing = await define(box, { ...keepState(box), set: js('fail()', { implementsPretest: true }) });
      expect((await thing.set(red, PREVIEW)).changedProperties).toBeNull();
      expect(box.traces).toEqual([expect.stringContaining('its set always runs')]);
    }),
  );

  test(
    'prefers the argument to the method, and gives it in what-if alone',
    sandboxed(async (box) => {
      const script = `print({ flag: args[0] ?? '' }); if (args[0]) print(['said'])`;
      const set = js(script, { args: [{ whatIfArg: '-n' }], return: 'state', whatIfReturns: 'stateAndDiff' });
      const thing = await define(box, { ...keepState(box), set, whatIf: js('fail()') });
      expect(await thing.set(red, PREVIEW)).toMatchObject({ afterState: { flag: '-n' }, changedProperties: ['said'] });
      expect((await thing.set(red, DIRECT)).afterState).toEqual({ flag: '' });
    }),
  );

  test(
    'takes the whatIf method, with a warning',
    sandboxed(async (box) => {
      const thing = await define(box, {
        ...keepState(box),
        whatIf: noted('whatIf', 'print(input())', { return: 'state' }),
      });
      expect((await thing.set(blue, PREVIEW)).afterState).toEqual(blue);
      expect([callsOf(box), box.traces]).toEqual([
        ['get', 'whatIf'],
        [expect.stringContaining('deprecated whatIf method')],
      ]);
    }),
  );

  test(
    "passes on a delete's own messages, and shows that the instance would go",
    sandboxed(async (box) => {
      const remove = js('print({ _metadata: { whatIf: [args[0]] } })', { args: [{ whatIfArg: '-n' }] });
      expect(await apply(await define(box, { ...keepState(box), delete: remove }), gone, PREVIEW)).toEqual({
        result: { beforeState: red, afterState: { ...red, ...gone }, changedProperties: ['_exist'] },
        whatIf: ['-n'],
      });
    }),
  );
});

describe('export', () => {
  const twoLines = `print({ n: 'a' }, '', { n: 'b' + input().length })`;

  test(
    'falls back on get',
    sandboxed(async (box) => expect(await (await define(box, keepState(box))).export()).toEqual([red])),
  );

  test(
    'is filtered by the engine for a resource that cannot, which gets no input',
    sandboxed(async (box) => {
      const thing = await define(box, { export: js(twoLines, { input: 'stdin', supportsFiltering: false }) });
      expect(await thing.export([{ n: 'B*' }])).toEqual([{ n: 'b0' }]);
    }),
  );

  test(
    'checks its input against its own schema, and states against the usual one',
    sandboxed(async (box) => {
      const schema = { embedded: { required: ['n'] } };
      const thing = await define(box, {
        schema,
        export: js(twoLines, { input: 'stdin', schema: { embedded: { required: ['q'] } } }),
      });
      expect(await thing.export({ q: 1 })).toEqual([{ n: 'a' }, { n: 'b7' }]);
      await expect(thing.export({ n: 1 })).rejects.toThrow("'q' is required");
    }),
  );
});

test(
  "a group's results come back bare",
  sandboxed(async (box) => {
    const member = (result) => ({ name: 'a', type: 'A/B', result });
    const passed = member({ inDesiredState: true });
    const print = (value) => js(`print('${JSON.stringify(value)}')`);
    const get = print([member([member({ actualState: 1 })])]);
    const thing = await define(box, { kind: 'importer', get, test: print([passed]), set: js('fail()') });
    expect(await thing.get()).toEqual([member({ actualState: member({ actualState: 1 }) })]);
    expect(await thing.test({})).toEqual([passed]);
    expect((await thing.set({}, DOCUMENT)).changedProperties).toBeNull();
  }),
);
