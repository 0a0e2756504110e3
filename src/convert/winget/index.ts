// A WinGet configuration in the 0.1 or 0.2 format as a DSC v3 document.
import { toObject, type Json, type JsonObject } from '../../base/json';
import type { Data } from '../../base/json/data';
import { DOCUMENT_SCHEMA } from '../../engine';
import { Faults } from '../../engine/faults';
import { writeReference } from '../expressions';
import type { Conversion, ConvertedInstance, ConvertOptions, SecureParameter } from '../model';
import { Names } from '../names';
import { InputFaults } from './faults';
import { draftInstance, nameUnit, writeInstance, type Draft } from './instance';
import { describeUnit, type Unit } from './model';
import { MIXED_CONTEXTS, noteDifferences, noteLeftOut } from './notes';
import { findNeeds, orderAsWinGet, type Needs } from './order';
import { readFile } from './read';
import { hideSecrets, SecureParameters } from './secrets';

export { isWinGet } from '../../engine';

const ASSERTION = 'Microsoft.DSC/Assertion';

interface Surroundings {
  readonly data: Data;
  readonly needs: Needs;
  readonly drafts: ReadonlyMap<Unit, Draft>;
  /** The name of the instance that holds the assertions, if there are any. */
  readonly holder?: string;
  readonly needsElevation: boolean;
}

/**
 * A failed assertion stops every resource in WinGet, whatever it depends on. Microsoft's engine sees no dependency
 * across levels, so a resource depends on their holder, directly or through another resource.
 */
function writeDependencies(unit: Unit, { needs, drafts, holder }: Surroundings): string[] {
  const all = needs.get(unit) ?? [];
  const peers = all.flatMap((need) => (need.phase === unit.phase ? (drafts.get(need) ?? []) : []));
  const references = peers.map(({ type, name }) => writeReference(type, name));
  if (holder === undefined || unit.phase === 'assertions') return references;
  const needsHolder = peers.length === 0 || all.some(({ phase }) => phase === 'assertions');
  return needsHolder ? [writeReference(ASSERTION, holder), ...references] : references;
}

function finishInstance(draft: Draft, around: Surroundings): ConvertedInstance {
  const { unit } = draft;
  const lost = (around.needs.get(unit) ?? []).filter(({ phase }) => phase === 'parameters');
  const obstacle =
    draft.obstacle ?? (around.needsElevation && unit.securityContext === 'restricted' ? MIXED_CONTEXTS : undefined);
  return {
    source: describeUnit(unit),
    range: hideSecrets(around.data.source.locate(unit.place.path)),
    written: writeInstance(draft, writeDependencies(unit, around)),
    notes: [...draft.notes, ...lost.map((need) => `Its dependency on ${describeUnit(need)} was left out with that.`)],
    ...(obstacle && { obstacle }),
  };
}

function writeDocument(items: JsonObject[], parameters: readonly SecureParameter[] = []): JsonObject {
  const declared = new Map(parameters.map(({ name }): [string, Json] => [name, toObject({ type: 'secureString' })]));
  const head = toObject({ $schema: DOCUMENT_SCHEMA, parameters: declared.size > 0 ? declared : undefined });
  return head.set('resources', items);
}

function readChecked(data: Data): { units: Unit[]; notes: string[]; needs: Needs } {
  const log = new InputFaults();
  const faults = new Faults(log);
  const { units, notes } = readFile(data, faults);
  const needs = findNeeds(units, faults);
  const error = log.toError();
  if (error) throw error;
  return { units, notes, needs };
}

/** Fails with one `DscError` of the kind `input` that has all the faults of the file. */
export function convertWinGet(data: Data, node: string, options: ConvertOptions): Conversion {
  const { units, notes, needs } = readChecked(data);
  const kept = orderAsWinGet(units, needs).filter(({ phase }) => phase !== 'parameters');
  const names = new Names(
    (count) => ` ${count}`,
    kept.flatMap(({ id }) => id ?? []),
  );
  const assertionCount = kept.filter(({ phase }) => phase === 'assertions').length;
  const holder = assertionCount > 0 ? names.claim('Assertions') : undefined;
  const secure = new SecureParameters();
  const drafts = new Map(kept.map((unit) => [unit, draftInstance(unit, nameUnit(unit, names), secure, options)]));
  const needsElevation = kept.some(({ securityContext }) => securityContext === 'elevated');
  const around = { data, needs, drafts, holder, needsElevation };
  const instances = [...drafts.values()].map((draft) => finishInstance(draft, around));

  const items = instances.map(({ written }) => written);
  if (holder !== undefined) {
    const members = writeDocument(items.splice(0, assertionCount));
    items.unshift(toObject({ name: holder, type: ASSERTION }).set('properties', members));
  }
  return {
    node,
    document: writeDocument(items, secure.all),
    instances,
    notes: [
      ...notes,
      ...units.filter(({ phase }) => phase === 'parameters').map(noteLeftOut),
      ...noteDifferences([...drafts.values()], secure.all.length > 0),
    ],
    secureParameters: secure.all,
    usesOwnFolder: [...drafts.values()].some(({ usesOwnFolder }) => usesOwnFolder),
  };
}
