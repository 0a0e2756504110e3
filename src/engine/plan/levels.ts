import type { Data } from '../../base/data';
import { isObject, type Json, type JsonObject } from '../../base/json';
import type { Resource } from '../../resources/resource';
import { bind } from '../bind/bind';
import { NO_BINDINGS } from '../bind/bindings';
import { evaluateAt } from '../bind/evaluate';
import { noteSecureDefaults } from '../bind/parameters';
import { parseDocument } from '../document/document';
import { Fields } from '../document/fields';
import { parseInstances } from '../document/instances';
import type { Faults } from '../faults';
import { Place } from '../place';
import { omit } from '../run/canonical';
import { checkSteps } from './check';
import { loadInclude, namesMissingFile, parseInclude } from './include';
import { outerStepOf, type Frame, type Level, type Step, type Survey } from './model';
import { respell, unfold, unfoldItems } from './nested';
import { checkSecurity, checkVersion } from './requirements';
import { planSteps } from './steps';
import { Targets } from './targets';

type Setting = Pick<Level, 'run'> &
  Partial<Pick<Level, 'owner' | 'holder' | 'properties' | 'document' | 'adapter' | 'includes'>>;

export function createLevel(setting: Setting): Level {
  const { run, owner, holder } = setting;
  const level: Level = {
    operation: holder === 'assertion' ? 'test' : (owner?.level.operation ?? run.purpose.operation),
    properties: new Map(),
    includes: owner?.level.includes ?? [],
    targets: new Targets(),
    plannedAfter: run.changes.length,
    bindings: NO_BINDINGS,
    steps: [],
    isOrdered: false,
    isProvisional: false,
    ...setting,
  };
  level.bindings = outerStepOf(level)?.level.bindings ?? NO_BINDINGS;
  return level;
}

/** A document where it was written, and the parameter values for it. */
export interface Written {
  readonly value: Json;
  readonly place: Place;
  readonly parameters: readonly Data[];
}

type Timing = Pick<Frame, 'ahead' | 'faults'>;

/** Parses a document into a level that has no steps yet. */
export function openDocument(setting: Setting, { value, place }: Written, faults: Faults): Level | undefined {
  const { secrets } = setting.run.context;
  const errors = faults.ledger.errorCount;
  const isFile = !setting.holder || setting.holder === 'include';
  secrets.collect(value);
  const document = parseDocument(value, place, faults, isFile ? 'required' : 'optional');
  if (!document) return undefined;
  noteSecureDefaults(secrets, document);
  const level = createLevel({ ...setting, document });
  level.isProvisional = faults.isTentative || faults.ledger.errorCount > errors;
  return level;
}

/** Orders and checks the instances of a level whose parameters are bound. */
export async function planInstances(frame: Frame, survey: Survey): Promise<void> {
  const { document } = frame.level;
  if (!document) return;
  checkVersion(frame, document);
  checkSecurity(frame, document.security);
  await planSteps(frame, document.instances, survey);
  await checkSteps(frame, survey);
}

async function planDocument(
  setting: Setting,
  written: Written,
  at: Timing,
  survey: Survey,
): Promise<Level | undefined> {
  const level = openDocument(setting, written, at.faults);
  if (!level) return undefined;
  const frame = { level, ahead: at.ahead, faults: at.faults };
  await bind(frame, written.parameters);
  await planInstances(frame, survey);
  return level;
}

const waitsForAnother = (step: Step | undefined): boolean =>
  step !== undefined && (step.needs.length > 0 || waitsForAnother(step.level.owner));

async function planInclude(frame: Frame, step: Step, written: JsonObject, survey: Survey): Promise<Level | undefined> {
  const { run, includes } = step.level;
  const open = step.instance.place.at('properties');
  // Which of the values are secret shows only once the included document has been read.
  const place = written.has('parametersContent') ? open.masked() : open;
  const properties = await evaluateAt(frame, written, place);
  const origins = properties === undefined ? undefined : parseInclude(run.context, properties, place, frame.faults);
  if (!origins) return undefined;
  const mayBeMade = frame.ahead && waitsForAnother(step) && namesMissingFile(origins);
  if (mayBeMade && !run.purpose.onlyValidates) return undefined;
  const included = await loadInclude(run.context, origins, includes).catch((error: unknown) =>
    (mayBeMade ? frame.faults.tentative() : frame.faults).addFailure(place, error),
  );
  if (!included) return undefined;
  const { document, parameters, chain } = included;
  const setting = { run, owner: step, holder: 'include', includes: chain } as const;
  return planDocument(setting, { value: document.value, place: new Place(document.source), parameters }, frame, survey);
}

async function planAdapter(
  frame: Frame,
  step: Step,
  resource: Resource,
  written: JsonObject,
  survey: Survey,
): Promise<Level | undefined> {
  const { run, operation } = step.level;
  const { faults } = frame;
  const place = step.instance.place.at('properties');
  // An export leaves its states in `result`, beside the `resources` that apply them again.
  const properties = await evaluateAt(frame, omit(written, 'resources', 'result'), place);
  const items = await unfoldItems(frame, written.get('resources') ?? null, place.at('resources'));
  if (!isObject(properties) || items === undefined) return undefined;
  const bare = new Map(properties).set('resources', []);
  for (const diagnostic of await resource.check(run.context, bare, { operation })) faults.add(place, diagnostic);

  const errors = faults.ledger.errorCount;
  const fields = Fields.of(new Map([['resources', items]]), place, faults, 'an adapter instance');
  const instances = fields ? parseInstances(fields, 'warn') : [];
  const level = createLevel({ run, owner: step, holder: 'adapter', adapter: resource.adapter, properties });
  level.isProvisional = faults.isTentative || faults.ledger.errorCount > errors;
  const inner = { level, ahead: frame.ahead, faults };
  await planSteps(inner, instances, survey);
  await checkSteps(inner, survey);
  return level;
}

/** Plans the members of a group, an assertion, an include or an adapter. There is no level while too little is known. */
export async function planInner(
  frame: Frame,
  step: Step,
  resource: Resource,
  survey: Survey,
): Promise<Level | undefined> {
  const { container: holder } = resource;
  const place = step.instance.place.at('properties');
  const value = await unfold(frame, step.instance.properties ?? new Map<string, Json>(), place);
  const properties = value === undefined ? undefined : Fields.of(value, place, frame.faults, "'properties'")?.object;
  if (!properties) return undefined;
  if (!holder) return planAdapter(frame, step, resource, respell(properties), survey);
  if (holder === 'include') return planInclude(frame, step, properties, survey);
  const { run } = step.level;
  return planDocument(
    { run, owner: step, holder, properties },
    { value: properties, place, parameters: [] },
    frame,
    survey,
  );
}
