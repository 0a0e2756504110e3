import { toJson, toPlain } from '../../../src/base/json';
import { applySet } from '../../../src/resources/operations/apply';
import { DSC_FOLDER, sandboxed } from '../../support/sandbox';
import {
  callsOf,
  DIRECT,
  DOCUMENT,
  failureOf,
  js,
  newCatalog,
  noted,
  open,
  writeAdapted,
  writeResource,
} from '../support';

const ENTRY = {
  type: 'Demo/Lamp',
  kind: 'resource',
  version: '1.2.0',
  capabilities: ['get', 'set', 'delete'],
  path: 'lamp',
  directory: '.',
};

function writeAdapter(box, inputKind, fields = {}, lines = [ENTRY], name = 'Adapter') {
  box.write(
    `${name}.list`,
    lines.map((line) => JSON.stringify({ requireAdapter: `Demo/${name}`, ...line })).join('\n'),
  );
  const list = noted(`list-${name}`, `print(read('${name}.list'))`);
  writeResource(box, name, { kind: 'adapter', adapter: { inputKind, list }, ...fields });
}

describe('listing', () => {
  test(
    'a bad line or a failed adapter is a warning, and the rest are listed',
    sandboxed(async (box) => {
      writeAdapter(box, 'full', {}, [{ ...ENTRY, version: '1.0' }, ENTRY, { ...ENTRY, extra: 1 }]);
      writeResource(box, 'Down', { kind: 'adapter', adapter: { inputKind: 'full', list: js('fail(4)') } });
      const entries = await newCatalog().list(box.context(), { adapter: '*' });
      expect(entries).toMatchObject([{ type: 'Demo/Lamp', requireAdapter: 'Demo/Adapter', author: null }]);
      expect(box.traces).toEqual(
        [/line 1 .*'version'/, /line 3 .*'extra'/, /'Demo\/Down'.*exit code 4/].map((each) =>
          expect.stringMatching(each),
        ),
      );
      expect(JSON.parse(box.read(`${DSC_FOLDER}/AdaptedResourcesLookupTable.json`))).toEqual({
        'demo/lamp': 'Demo/Adapter',
      });
    }),
  );

  test(
    'an adapter that matches nothing is an error trace only',
    sandboxed(async (box) => {
      expect(await newCatalog().list(box.context(), { adapter: 'No/*' })).toEqual([]);
      expect(box.traces).toEqual([expect.stringMatching(/^error: Adapter not found: No\/\*/)]);
    }),
  );

  test(
    'adapters are asked in the order of their names, once, and only for a type with no manifest',
    sandboxed(async (box) => {
      for (const name of ['B', 'a']) writeAdapter(box, 'single', {}, [ENTRY], name);
      writeAdapter(box, 'single', { kind: undefined }, [ENTRY], '_implicit');
      writeResource(box, 'Native');
      const catalog = newCatalog();
      const find = async (query) =>
        (await catalog.find(box.context(), { type: 'Demo/Lamp', ...query })).entry.requireAdapter;
      await expect(find({ type: 'Demo/Native', version: '>=2' })).rejects.toThrow('Found: 1.0.0');
      expect(callsOf(box)).toEqual([]);
      expect([await find({}), await find({}), callsOf(box)]).toEqual(['Demo/a', 'Demo/a', ['list-a']]);
      expect(await find({ adapter: 'demo/b' })).toBe('Demo/B');
      await expect(find({ adapter: 'Demo/Bb' })).rejects.toThrow(/Adapter not found.*Did you mean 'Demo\/B'/);
      await expect(find({ type: 'Demo/Native', adapter: 'Demo/B' })).rejects.toThrow(
        "not a resource of the adapter 'Demo/B'",
      );
      await expect(find({ type: 'Demo/Lamb' })).rejects.toThrow("Did you mean 'Demo/Lamp'?");
      await expect(find({ version: '=9' })).rejects.toThrow('Found: 1.2.0');
    }),
  );
});

describe('a single adapter', () => {
  const args = [{ resourceTypeArg: '-t' }, { resourceVersionArg: '-v' }, { adaptedContentArg: '-c' }];

  test(
    'is told its target, whose schema comes before its own',
    sandboxed(async (box) => {
      writeAdapter(box, 'single', {
        get: js(`print({ is: args[1] + ' ' + args[3], content: JSON.parse(args[5]) })`, { args }),
        schema: { embedded: false },
      });
      writeAdapted(box, 'Fan', { content: { blades: 3 }, schema: { required: ['speed'] } });
      const fan = await open(box, 'Fan');
      expect(await fan.get({ speed: 1 })).toEqual({ actualState: { is: 'Demo/Fan 1.0.0', content: { blades: 3 } } });
      await expect(fan.get({})).rejects.toThrow("'speed' is required");
      expect(callsOf(box)).toEqual([]);
    }),
  );

  test(
    'gives the schema of each target, and its states come back as they are',
    sandboxed(async (box) => {
      const schema = { command: js('print({ title: args[1] })', { args: args.slice(0, 1) }) };
      writeAdapter(box, 'single', {
        schema,
        get: js(`print('{"result":1}')`),
        set: js(''),
        deprecationMessage: 'Old.',
      });
      const lamp = await open(box, 'Lamp');
      expect(toPlain(await lamp.resource.schema(lamp.context))).toEqual({ title: 'Demo/Lamp' });
      expect((await lamp.set({}, DIRECT)).beforeState).toEqual({ result: 1 });
      expect(box.traces).toContain("warn: Resource 'Demo/Adapter' is deprecated: Old.");
    }),
  );

  test(
    'must exist',
    sandboxed(async (box) => {
      writeAdapted(box, 'Fan');
      expect((await failureOf(open(box, 'Fan'))).message).toContain("Demo/Adapter, which 'Demo/Fan' requires");
    }),
  );
});

describe('a type that is named directly under a full adapter', () => {
  const print = (on, more = '') => `write('input', input()); print('{"result":[{"properties":{"on":${on}}}]${more}}')`;
  const methods = (isInState) => ({
    get: noted('get', print(false)),
    test: noted('test', print(isInState, `,"_inDesiredState":${isInState}`), { return: 'state' }),
    set: noted('set', print(true), { return: 'state' }),
    export: noted('export', `print('{"result":[{"n":1},{"n":2}]}', '{"result":[{"n":3}]}')`),
  });
  const [on, off] = [{ on: true }, { on: false }];

  test(
    'is wrapped and unwrapped',
    sandboxed(async (box) => {
      writeAdapter(box, 'full', methods(false));
      const lamp = await open(box, 'Lamp');
      expect(await lamp.get(on)).toEqual({ actualState: off });
      expect(JSON.parse(box.read('input'))).toEqual({
        resources: [{ name: 'Demo/Lamp', type: 'Demo/Lamp', properties: on }],
        metadata: { 'Microsoft.DSC': { context: 'configuration' } },
      });
      expect(await lamp.test(on)).toEqual({
        desiredState: on,
        actualState: off,
        inDesiredState: false,
        differingProperties: ['on'],
      });
      expect(await lamp.set(on, DIRECT)).toEqual({ beforeState: off, afterState: on, changedProperties: ['on'] });
      expect(await lamp.export()).toEqual([{ n: 1 }, { n: 2 }, { n: 3 }]);
      await expect(lamp.resource.schema(lamp.context)).rejects.toThrow('has no schema');
    }),
  );

  test(
    'is left alone when it is in its desired state, and a sequence gets no metadata',
    sandboxed(async (box) => {
      writeAdapter(box, 'sequence', methods(true));
      expect((await (await open(box, 'Lamp')).set({ On: true }, DIRECT)).changedProperties).toBeNull();
      expect([callsOf(box), Object.keys(JSON.parse(box.read('input')))]).toEqual([
        ['list-Adapter', 'test'],
        ['resources'],
      ]);
    }),
  );

  test(
    'is never set or deleted by a what-if',
    sandboxed(async (box) => {
      writeAdapter(box, 'full', methods(false));
      const lamp = await open(box, 'Lamp');
      const preview = { ...DOCUMENT, whatIf: true };
      expect(await lamp.set(on, preview)).toEqual({ beforeState: off, afterState: on, changedProperties: ['on'] });
      const { result } = await applySet(lamp.context, lamp.resource, toJson({ _exist: false }), preview);
      expect(result.changedProperties).toEqual(['_exist']);
      expect(callsOf(box)).not.toContain('set');
      await lamp.delete({ _exist: false }, DIRECT);
      expect([callsOf(box).at(-1), box.traces]).toEqual(['set', []]);
    }),
  );

  test(
    'fails where the adapter leaves it out',
    sandboxed(async (box) => {
      writeAdapter(box, 'full', { get: js(`print('{"result":[]}')`) });
      await expect((await open(box, 'Lamp')).get()).rejects.toThrow("must have 'properties'");
    }),
  );
});
