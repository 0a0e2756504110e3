import { isError, type Diagnostic } from '../../base/diagnostics';
import { memberOf, toObject, type Json, type JsonObject } from '../../base/json';
import { unwrapAll } from '../../base/secrets';
import { createInProcess, type InProcessMethods } from '../../resources/operations/in-process';
import type { CheckOptions, Input, Resource, ResourceEntry } from '../../resources/resource';
import { validateInput } from '../../resources/validation/validate';
import { refuseOfflineHive, RegistryEntry, type Plan } from './registry-entry';

const LIST = 'registryEntries';

const withNotes = (state: JsonObject, whatIf: readonly string[]): JsonObject =>
  whatIf.length > 0 ? new Map(state).set('_metadata', toObject({ whatIf })) : state;

const preview = ({ after, notes }: Plan): JsonObject => withNotes(after, notes);

/** `checkMore` is asked once the schema has passed and every value is known. */
function create(
  entry: ResourceEntry,
  methods: InProcessMethods,
  checkMore: (input: Input, operation: CheckOptions['operation']) => Diagnostic[],
): Resource {
  const schema = memberOf(memberOf(entry.manifest, 'schema'), 'embedded') ?? true;
  return createInProcess(entry, {
    ...methods,
    takesMetadata: false,
    async check(_context, input, { operation, unknown }) {
      const faults = await validateInput(entry.type, schema, unwrapAll(input ?? null), unknown);
      return faults.some(isError) || unknown?.size ? faults : checkMore(input, operation);
    },
  });
}

const isChange = (operation: string): boolean => operation === 'set' || operation === 'delete';

export function createRegistry(entry: ResourceEntry): Resource {
  const methods: InProcessMethods = {
    get: (_context, input) => new RegistryEntry(input).read(),
    test(_context, input) {
      const { before, differing } = new RegistryEntry(input).plan();
      return { state: before, names: differing };
    },
    whatIf(_context, input) {
      const plan = new RegistryEntry(input).plan();
      return { state: preview(plan), names: plan.differing };
    },
    set(_context, input) {
      const item = new RegistryEntry(input);
      const names = item.apply();
      return { state: item.read(), names };
    },
    delete: (_context, input) => new RegistryEntry(input, false).apply(),
    deleteWhatIf: (_context, input) => withNotes(new Map(), new RegistryEntry(input, false).plan().notes),
    identify(input) {
      const item = new RegistryEntry(input);
      return item.check(false).length === 0 ? item.identity : undefined;
    },
  };
  return create(entry, methods, (input, operation) =>
    new RegistryEntry(input, operation !== 'delete').check(isChange(operation)),
  );
}

const itemsOf = (input: Input): RegistryEntry[] =>
  [memberOf(input, LIST) ?? []].flat().map((item) => new RegistryEntry(item));

const toList = (states: readonly Json[]): JsonObject => toObject({ [LIST]: states });

const namesOf = (differences: readonly (readonly string[])[]): string[] =>
  differences.flat().length > 0 ? [LIST] : [];

export function createRegistryList(entry: ResourceEntry): Resource {
  const answer = (input: Input, show: (plan: Plan) => Json): { state: Json; names: string[] } => {
    const plans = itemsOf(input).map((item) => item.plan());
    return { state: toList(plans.map(show)), names: namesOf(plans.map(({ differing }) => differing)) };
  };
  const methods: InProcessMethods = {
    get: (_context, input) => toList(itemsOf(input).map((item) => item.read())),
    test: (_context, input) => answer(input, ({ before }) => before),
    whatIf: (_context, input) => answer(input, preview),
    set(_context, input) {
      const items = itemsOf(input);
      const names = namesOf(items.map((item) => item.apply()));
      return { state: toList(items.map((item) => item.read())), names };
    },
  };
  return create(entry, methods, (input, operation) => [
    ...refuseOfflineHive(input),
    ...itemsOf(input).flatMap((item, index) =>
      item.check(isChange(operation)).map((fault) => ({ ...fault, path: [LIST, index, ...(fault.path ?? [])] })),
    ),
  ]);
}
