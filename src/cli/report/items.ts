// Reads a JSON result into a tree of items. It is all that the summary, JUnit and the PowerShell module know of a run.
import { isObject, toJson, type Json, type JsonLike } from '../../base/json';
import type {
  ExecutionInformation,
  GetDocumentResult,
  SetDocumentResult,
  TestDocumentResult,
} from '../../engine/types';
import { isExistence } from '../../powershell/modules/hazards';
import { EFFECT_METADATA } from '../../resources/results';
import { diff, isBlank } from '../../resources/operations/diff';

export type Status = 'same' | 'add' | 'change' | 'remove' | 'run' | 'unknown' | 'failed' | 'skipped';

export interface Change {
  readonly property: string;
  readonly before: Json | undefined;
  readonly after: Json | undefined;
  /** The document gives no value, so the resource wants its own default. */
  readonly isDefault?: boolean;
}

/** The state that was found, the one that a test wants, and the one that a set leaves or would leave. */
type States = Readonly<Partial<Record<'found' | 'wanted' | 'left', Json>>>;

export interface Item {
  readonly name: string;
  readonly type: string;
  readonly status: Status;
  readonly changes: readonly Change[];
  /** What the resource or the engine says in words: reasons, what-if messages, a failure. */
  readonly notes: readonly string[];
  /** What a group, an include or an adapter holds. */
  readonly members: readonly Item[];
  readonly states?: States;
  readonly seconds?: number;
}

type Value = Json | undefined;
type Finding = Pick<Item, 'status' | 'changes' | 'notes' | 'members' | 'states'>;

/** A member of an object. PowerShell resources spell a name their own way, whatever the document said. */
export function pick(value: Value, name: string): Value {
  if (!isObject(value)) return undefined;
  return value.has(name) ? value.get(name) : [...value].find(([key]) => key.toLowerCase() === name.toLowerCase())?.[1];
}

const listOf = (value: Value): Json[] =>
  Array.isArray(value) ? value : value === undefined || value === null ? [] : [value];
const textsOf = (value: Value): string[] => listOf(value).filter((each) => typeof each === 'string');
export const textOf = (value: Value, name: string): string => textsOf(pick(value, name)).join();

const isListOf = (value: Value, key: string): value is Json[] =>
  Array.isArray(value) &&
  value.length > 0 &&
  value.every((item) => isObject(item) && item.has('type') && item.has(key));

function readReasons(state: Value, lead: string): string[] {
  const phrases = listOf(pick(state, 'Reasons')).map((reason) =>
    typeof reason === 'string' ? reason : textOf(reason, 'Phrase') || textOf(reason, 'Code'),
  );
  return phrases.filter(Boolean).map((phrase) => `${lead}: ${phrase}`);
}

const isAbsent = (state: Value): boolean =>
  pick(state, '_exist') === false || textOf(state, 'Ensure').toLowerCase() === 'absent';

/** Names in a list of differences that stand for no value. */
const NO_PROPERTY = /^(reasons|_inDesiredState|_metadata|_restartRequired|_unknown)$/i;

function listChanges(before: Value, after: Value, names: readonly string[]): Change[] {
  const read = (state: Value, name: string): Value =>
    pick(state, name) ?? (name === '_exist' ? true : pick(state, name));
  return names
    .filter((property) => !NO_PROPERTY.test(property))
    .map((property) => ({ property, before: read(before, property), after: read(after, property) }));
}

const isNoise = ({ before, after }: Change): boolean => isBlank(before) && isBlank(after);

const judge = (wasAbsent: boolean, isAbsentNow: boolean): Status =>
  wasAbsent === isAbsentNow ? 'change' : wasAbsent ? 'add' : 'remove';

const SAME: Finding = { status: 'same', changes: [], notes: [], members: [] };

function compareStates(before: Value, after: Value, names: readonly string[], mode: Mode): Finding {
  const states = { found: before, left: after };
  if (names.length === 0) return { ...SAME, states };
  const reasons = mode === 'set' ? readReasons(after, 'Reason after the set') : readReasons(before, 'Reason');
  return {
    status: judge(isAbsent(before), isAbsent(after)),
    changes: listChanges(before, after, names).filter((change) => !isNoise(change)),
    notes: [...reasons, ...textsOf(pick(pick(after, '_metadata'), 'whatIf'))],
    members: [],
    states,
  };
}

function compareToDesired(actual: Value, desired: Value, names: readonly string[], differs: boolean): Finding {
  const states = { found: actual, wanted: desired };
  if (!differs) return { ...SAME, states };
  const scripts = names.filter((name) => /^testScript$/i.test(name) && pick(actual, name) === undefined);
  const changes = listChanges(actual, desired, names)
    .map((change) => ({ ...change, isDefault: pick(desired, change.property) === undefined }))
    .filter((change) => !scripts.includes(change.property) && (change.isDefault || !isNoise(change)));
  const existence = changes.filter(({ property }) => isExistence(property));
  // Where it differs although it was left out, the resource's own value for it is the opposite of the state's.
  const turns = existence.some(({ isDefault }) => isDefault);
  const status = judge(isAbsent(actual), turns ? !isAbsent(actual) : isAbsent(desired));
  return {
    status,
    // Nothing else is wanted of an instance that is to go.
    changes: status === 'remove' && existence.length > 0 ? existence : changes,
    notes: [...scripts.map((name) => `${name} gave false.`), ...readReasons(actual, 'Reason')],
    members: [],
    states,
  };
}

const STATUS_OF_EFFECT: Readonly<Record<string, Status>> = { runs: 'run', failed: 'failed', unknown: 'unknown' };

/** A finding with what the `metadata` of its instance, or of an adapter's item, says beside the states. */
function addEffect(finding: Finding, instance: Value): Finding {
  const effect = pick(pick(instance, 'metadata'), EFFECT_METADATA);
  const status = STATUS_OF_EFFECT[textOf(effect, 'effect')];
  if (!status) return finding;
  const changes = status === 'run' ? finding.changes : [];
  return { ...finding, status, changes, notes: [...finding.notes, textOf(effect, 'message')], members: [] };
}

function hold(members: Item[]): Finding {
  return {
    status: members.every(({ status }) => status === 'same') ? 'same' : 'change',
    changes: [],
    notes: [],
    members,
  };
}

const identify = (item: Value): Pick<Item, 'name' | 'type'> => ({
  name: textOf(item, 'name'),
  type: textOf(item, 'type'),
});

/** Pairs an adapter's items with their counterparts, which come in the same order unless an adapter left some out. */
function pairItems(items: Json[], counterparts: Value, compare: (item: Json, counterpart: Value) => Finding): Finding {
  const others = listOf(counterparts);
  const byName =
    others.length === items.length ? undefined : new Map(others.map((each) => [textOf(each, 'name'), each]));
  return hold(
    items.map((item, index) => {
      const counterpart = byName ? byName.get(textOf(item, 'name')) : others[index];
      return { ...identify(item), ...addEffect(compare(item, pick(counterpart, 'properties')), item) };
    }),
  );
}

/** The state of an adapter's item that has items of its own. */
const isComposite = (state: Value): boolean => isObject(state) && isListOf(state.get('result'), 'properties');

function readGet(result: Value, mode: Mode): Finding {
  const found = pick(result, 'actualState');
  // A group of one member within a group has that member as its state.
  const members = listOf(found);
  if (isListOf(members, 'result')) return readMembers(members, mode);
  const items = isObject(found) && found.size === 1 ? pick(found, 'result') : undefined;
  if (!isListOf(items, 'properties')) return { ...SAME, states: { found } };
  return hold(
    items.map((item) => ({ ...identify(item), ...readGet(toJson({ actualState: pick(item, 'properties') }), mode) })),
  );
}

function readTest(result: Value, mode: Mode): Finding {
  const [actual, desired] = [pick(result, 'actualState'), pick(result, 'desiredState')];
  const differs = pick(result, 'inDesiredState') !== true;
  const wanted = pick(desired, 'resources');
  if (wanted !== undefined && isListOf(actual, 'result')) return readMembers(actual, mode);
  // An assertion gives its members' states as a document.
  const items = pick(actual, pick(actual, '$schema') === undefined ? 'result' : 'resources');
  if (wanted === undefined || !isListOf(items, 'name')) {
    return compareToDesired(actual, desired, textsOf(pick(result, 'differingProperties')), differs);
  }
  return pairItems(items, wanted, (item, state) => {
    const found = pick(item, 'properties');
    const listed = pick(item, 'differingProperties');
    const names = listed === undefined ? diff(state ?? null, found ?? null) : textsOf(listed);
    const verdict = pick(found, 'InDesiredState') ?? pick(found, '_inDesiredState') ?? names.length === 0;
    if (isComposite(found))
      return readTest(toJson({ actualState: found, desiredState: state, inDesiredState: verdict }), mode);
    return compareToDesired(found, state, names, differs && verdict !== true);
  });
}

function readSet(result: Value, mode: Mode): Finding {
  const [before, after] = [pick(result, 'beforeState'), pick(result, 'afterState')];
  const changed = textsOf(pick(result, 'changedProperties'));
  if (isListOf(after, 'result')) return readMembers(after, mode);
  const [items, earlier] = [pick(after, 'result'), pick(before, 'resources')];
  if (earlier === undefined || !isListOf(items, 'name')) return compareStates(before, after, changed, mode);
  return pairItems(items, earlier, (item, state) => {
    const left = pick(item, 'properties');
    const listed = pick(item, 'changedProperties');
    const names = listed === undefined ? diff(left ?? null, state ?? null) : textsOf(listed);
    if (isComposite(left))
      return readSet(toJson({ beforeState: state, afterState: left, changedProperties: names }), mode);
    return compareStates(state, left, changed.length > 0 ? names : [], mode);
  });
}

export const secondsOf = (duration: string): number => Number(/^PT([\d.]+)S$/.exec(duration)?.[1] ?? 0);

const readMembers = (instances: Json[], mode: Mode): Finding => hold(instances.map((each) => readInstance(each, mode)));

function readResult(result: Value, mode: Mode): Finding {
  if (Array.isArray(result)) return readMembers(result, mode);
  if (pick(result, 'inDesiredState') !== undefined) return readTest(result, mode);
  return pick(result, 'afterState') === undefined ? readGet(result, mode) : readSet(result, mode);
}

function readInstance(instance: Json, mode: Mode): Item {
  const finding = addEffect(readResult(pick(instance, 'result'), mode), instance);
  const execution = pick(instance, 'executionInformation');
  const whatIf = textsOf(pick(execution, 'whatIf') ?? pick(pick(instance, 'metadata'), 'whatIf'));
  const seconds = secondsOf(textOf(execution, 'duration'));
  return { ...identify(instance), ...finding, notes: [...finding.notes, ...whatIf], seconds };
}

/** The one instance of `dsc resource`, which has no name. */
export const readLoneItem = (type: string, result: JsonLike, mode: Mode): Item =>
  readInstance(toJson({ type, result }), mode);

export type DocumentResult = GetDocumentResult | TestDocumentResult | SetDocumentResult;

/** The instances that ran, and then those that failed or were left out. */
export function readItems({ results, messages, executionInformation }: DocumentResult): Item[] {
  const troubled = messages.map(({ name, type, message, level }): Item => {
    const note = message.replaceAll(`Instance '${name}' (${type}): `, '');
    return { name, type, status: level === 'error' ? 'failed' : 'skipped', changes: [], notes: [note], members: [] };
  });
  return [...results.map((instance) => readInstance(toJson(instance), modeOf(executionInformation))), ...troubled];
}

export interface Leaf {
  readonly item: Item;
  /** The names of what holds it, outermost first. */
  readonly holders: readonly string[];
}

/** The instances that hold no others. */
export const listLeaves = (items: readonly Item[], holders: readonly string[] = []): Leaf[] =>
  items.flatMap((item) =>
    item.members.length > 0 ? listLeaves(item.members, [...holders, item.name]) : [{ item, holders }],
  );

/** A get is read as a test that wants nothing. */
export type Mode = 'test' | 'whatIf' | 'set';

export const modeOf = ({ operation, executionType }: ExecutionInformation): Mode =>
  operation !== 'set' ? 'test' : executionType === 'whatIf' ? 'whatIf' : 'set';

const TROUBLE = { unknown: 'unknown until applied', failed: 'failed', skipped: 'skipped' };

/** What a status is called, beside an instance and after a count. */
export const WORDS: Readonly<Record<Mode, Readonly<Record<Status, string>>>> = {
  test: { add: 'missing', change: 'drifted', remove: 'unwanted', run: 'to run', same: 'in desired state', ...TROUBLE },
  whatIf: { add: 'to add', change: 'to change', remove: 'to remove', run: 'to run', same: 'unchanged', ...TROUBLE },
  set: { add: 'added', change: 'changed', remove: 'removed', run: 'ran', same: 'unchanged', ...TROUBLE },
};
