// Holds parallel runs of random documents against the rules of order, and against a serial run.
import fc from 'fast-check';
import { setImmediate as tick } from 'node:timers/promises';
import { failure } from '../../../src/base/diagnostics';
import { toJson, toPlain } from '../../../src/base/json';
import { FUZZ } from '../../support/fuzz';
import { assertion, documentOf, group, include, nested, World } from '../world';

const sometimes = <T>(arbitrary: fc.Arbitrary<T>, rarity: number) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: rarity }, { arbitrary, weight: 1 });
const pick = fc.nat(40);

const links = { needs: fc.array(pick, { maxLength: 2 }), onChange: sometimes(pick, 6) };
const task = fc.record({
  ...links,
  ticks: fc.nat(12),
  key: sometimes(fc.nat(2), 3),
  isKeyLate: sometimes(fc.constant(true), 5),
  refers: sometimes(pick, 3),
  isTargetLate: sometimes(fc.constant(true), 4),
  fails: sometimes(fc.constantFrom('get', 'set'), 14),
  restarts: sometimes(fc.constant(true), 8),
});
const { item } = fc.letrec((tie) => ({
  item: fc.oneof({ maxDepth: 2 }, { arbitrary: task, weight: 6 }, { arbitrary: tie('holder'), weight: 1 }),
  holder: fc.record({
    ...links,
    kind: fc.constantFrom('group', 'group', 'nested', 'include', 'assertion'),
    members: fc.array(tie('item'), { minLength: 1, maxLength: 4 }),
  }),
}));

/** An instance, with the tasks that it stands for and those that each of them must follow. */
type Node = { name: string; tasks: string[]; holdsAssertion: boolean; isTask: boolean };

function build(items, operation: string) {
  const follows = new Map<string, string[]>();
  const keys = new Map<string, string>();
  let count = 0;
  const buildLevel = (specs, outer: Node[], inherited: string[], isAsserted: boolean) => {
    const nodes: Node[] = [];
    const resources = specs.map((spec) => {
      const name = `n${count++}`;
      const seen = [...outer, ...nodes];
      const choose = (index, from = seen) => (index === undefined ? undefined : from[index % from.length]);
      const needs = spec.needs.flatMap((index) => choose(index) ?? []);
      // A get knows beforehand that nothing changes.
      const watched = operation === 'get' ? undefined : choose(spec.onChange);
      const source = choose(spec.refers, seen.filter(({ isTask }) => isTask)); // prettier-ignore
      const guards = nodes.filter(({ holdsAssertion }) => holdsAssertion);
      const waits = [...inherited, ...[...needs, watched, source, ...guards].flatMap((node) => node?.tasks ?? [])];
      const rest = {
        dependsOn: needs.map((node) => node.name),
        condition: watched && `[stateChanged('${watched.name}')]`,
      };
      if (spec.members) {
        const { kind } = spec;
        const inner = buildLevel(
          spec.members,
          kind === 'include' ? [] : seen,
          waits,
          isAsserted || kind === 'assertion',
        );
        const holdsAssertion = kind === 'assertion' || inner.nodes.some((node) => node.holdsAssertion);
        nodes.push({ name, tasks: inner.nodes.flatMap(({ tasks }) => tasks), holdsAssertion, isTask: false });
        if (kind !== 'include') return { group, nested, assertion }[kind](name, inner.resources, {}, rest);
        return include(name, { configurationContent: JSON.stringify(documentOf(inner.resources)) }, rest);
      }
      const key = spec.key === undefined ? name : `shared${spec.key}`;
      const late = (text) => `if(empty(secret('a')), '', '${text}')`;
      const target = source && (spec.isTargetLate ? late(source.name) : `'${source.name}'`);
      follows.set(name, source && spec.isTargetLate ? [...follows.keys()] : waits);
      keys.set(name, key);
      nodes.push({ name, tasks: [name], holdsAssertion: false, isTask: true });
      const properties = {
        key: spec.isKeyLate ? `[${late(key)}]` : key,
        value: target ? `[concat('${name} ', string(reference(${target}).value))]` : name,
        plan: { name, ticks: spec.ticks, fails: spec.fails, restarts: spec.restarts, isAsserted },
      };
      return { name, type: 'Test/Task', properties, ...rest };
    });
    return { nodes, resources };
  };
  const { resources } = buildLevel(items, [], [], false);
  const tasks = [...keys.keys()];
  for (const [index, name] of tasks.entries())
    follows.set(name, [
      ...follows.get(name),
      ...tasks.slice(0, index).filter((each) => keys.get(each) === keys.get(name)),
    ]);
  return { resources, follows };
}

async function run(resources, operation: string, options) {
  const world = new World();
  const calls: { name: string; method: string; began: number; ended?: number; failed?: boolean }[] = [];
  let [clock, running, most] = [0, 0, 0];
  const method = (kind: string, answer) => async (_context, input) => {
    const { plan, ...given } = toPlain(input) as never as { plan; key; value };
    const call = { name: plan.name, method: kind, began: clock++, ended: undefined, failed: false };
    calls.push(call);
    most = Math.max(most, ++running);
    for (let left = plan.ticks; left >= 0; left--) await tick();
    running--;
    call.ended = clock++;
    call.failed = plan.fails === (kind === 'set' ? 'set' : 'get');
    if (call.failed) throw failure(`${plan.name} is on fire`);
    return answer(given, plan);
  };
  const stateOf = ({ key }, more = {}) => toJson({ key, value: world.values.get(key) ?? null, ...more } as never);
  const answers = {
    get: stateOf,
    test: (given, { isAsserted }) => ({
      state: stateOf(given, { _inDesiredState: isAsserted || world.values.get(given.key) === given.value }),
    }),
    set(given, { name, restarts }) {
      world.values.set(given.key, given.value);
      return { state: stateOf(given, restarts ? { _restartRequired: [{ service: name }] } : {}) };
    },
  };
  world.install('Test/Task', {
    get: operation === 'get' ? method('get', answers.get) : (_, input) => stateOf(toPlain(input) as never),
    test: method('test', answers.test),
    set: method('set', answers.set),
    claim: (input) => input.get('key') as string,
  });
  const settle = { whatIf: operation === 'what-if', ...options };
  const outcome = await world.run(operation === 'what-if' ? 'set' : (operation as never), resources, settle).then(
    (result) => ({ result: JSON.stringify(result).replace(/"(duration|\w+Datetime)":"[^"]*"/g, ''), error: undefined }),
    (error) => ({ result: undefined, error: error.message }),
  );
  return { ...outcome, calls, most, values: Object.fromEntries(world.values) };
}

test.each(['set', 'what-if', 'test', 'get'])(
  'a parallel %s keeps the rules, and gives what a serial one does',
  async (operation) => {
    const seen = { overlaps: 0, failures: 0, results: 0 };
    const items = fc.array(item, { minLength: 2, maxLength: 10, size: 'max' });
    const property = fc.asyncProperty(
      items,
      fc.integer({ min: 2, max: 5 }),
      fc.boolean(),
      async (specs, parallel, continueOnError) => {
        const { resources, follows } = build(specs, operation);
        const serial = await run(resources, operation, { continueOnError });
        const { calls, most, result, error, values } = await run(resources, operation, { continueOnError, parallel });

        const order = [...follows.keys()];
        const positions = serial.calls.map(({ name }) => order.indexOf(name));
        expect([serial.most <= 1, positions]).toEqual([true, positions.toSorted((a, b) => a - b)]);
        expect(most).toBeLessThanOrEqual(parallel);
        expect(calls.filter(({ ended }) => ended === undefined)).toEqual([]);
        const early = calls.filter(({ name, began }) =>
          calls.some((other) => follows.get(name).includes(other.name) && other.ended > began),
        );
        expect(early).toEqual([]);

        if (most > 1) seen.overlaps++;
        if (serial.error === undefined) {
          seen.results++;
          expect({ result, error, values }).toEqual({ result: serial.result, error: undefined, values: serial.values });
          return;
        }
        expect(error).toBeDefined();
        const failed = calls.filter((call) => call.failed);
        if (operation === 'what-if' || failed.length === 0) return;
        seen.failures++;
        const firstFailure = Math.min(...failed.map(({ ended }) => ended));
        expect(calls.filter(({ began }) => began > firstFailure)).toEqual([]);
        for (const { name } of failed) expect(error).toContain(`${name} is on fire`);
        const told = [...error.matchAll(/^ {2}'(n\d+)' \(Test\/Task\)/gm)].map(([, name]) => name);
        expect(told).toEqual(order.filter((name) => calls.some((call) => call.name === name && call.method === 'set')));
      },
    );
    await fc.assert(property, FUZZ);
    expect(seen.overlaps).toBeGreaterThan(FUZZ.numRuns / 3);
    expect(seen.results).toBeGreaterThan(FUZZ.numRuns / 3);
    if (operation !== 'what-if') expect(seen.failures).toBeGreaterThan(5);
  },
);
