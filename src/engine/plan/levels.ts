import { isObject, type Json, type JsonObject } from '../../base/json';
import type { Resource } from '../../resources/resource';
import { bind } from '../bind/bind';
import { evaluateAt } from '../bind/evaluate';
import { waitsForAnother } from '../bind/files';
import { noteSecureDefaults, type Supplied } from '../bind/parameters';
import { parseDocument } from '../document/document';
import { Fields } from '../document/fields';
import { parseInstances } from '../document/instances';
import { Place, type Faults } from '../faults';
import { NO_BINDINGS } from '../state/bindings';
import { omit } from '../state/canonical';
import { outerStepOf, Targets, type EvalPoint, type Level, type Preflight, type Step } from '../state/steps';
import { checkSecurity, checkSteps, checkVersion } from './check';
import { expandStep } from './expand';
import { loadInclude, namesMissingFile, parseInclude } from './include';
import { respell, unfold, unfoldItems } from './nested';
import { planSteps } from './steps';

type Setting = Pick<Level, 'run'> &
  Partial<Pick<Level, 'owner' | 'holder' | 'properties' | 'document' | 'adapter' | 'includes' | 'isExpanded'>>;

export function createLevel(setting: Setting): Level {
  const { run, owner, holder } = setting;
  const level: Level = {
    operation: holder === 'assertion' ? 'test' : (owner?.level.operation ?? run.purpose.operation),
    properties: new Map(),
    includes: owner?.level.includes ?? [],
    targets: new Targets(),
    plannedAfter: run.changeCount,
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
export interface Written extends Supplied {
  readonly value: Json;
  readonly place: Place;
}

type Timing = Pick<EvalPoint, 'ahead' | 'faults'>;

/** Parses a document into a level that has no steps yet. */
export function openDocument(setting: Setting, { value, place }: Written, faults: Faults): Level | undefined {
  const { secrets } = setting.run.context;
  const errors = faults.log.errorCount;
  const isFile = !setting.holder || setting.holder === 'include';
  secrets.collect(value);
  const document = parseDocument(value, place, faults, isFile ? 'required' : 'optional');
  if (!document) return undefined;
  noteSecureDefaults(secrets, document);
  const level = createLevel({ ...setting, document });
  level.isProvisional = faults.isTentative || faults.log.errorCount > errors;
  return level;
}

/** Orders and checks the instances of a level whose parameters are bound. */
export async function planInstances(point: EvalPoint, preflight: Preflight): Promise<void> {
  const { document } = point.level;
  if (!document) return;
  checkVersion(point, document);
  checkSecurity(point, document.security);
  await planSteps(point, document.instances, preflight);
  await checkSteps(point, preflight, planInner);
}

async function planDocument(
  setting: Setting,
  written: Written,
  at: Timing,
  preflight: Preflight,
): Promise<Level | undefined> {
  const level = openDocument(setting, written, at.faults);
  if (!level) return undefined;
  const point = { level, ahead: at.ahead, faults: at.faults };
  await bind(point, written);
  await planInstances(point, preflight);
  return level;
}

async function planInclude(
  point: EvalPoint,
  step: Step,
  written: JsonObject,
  preflight: Preflight,
): Promise<Level | undefined> {
  const { run } = step.level;
  const open = step.instance.place.at('properties');
  // Which of the values are secret shows only once the included document has been read.
  const place = written.has('parametersContent') ? open.masked() : open;
  const properties = await evaluateAt(point, written, place);
  const origins = properties === undefined ? undefined : parseInclude(run.context, properties, place, point.faults);
  if (!origins) return undefined;
  const mayBeMade = point.ahead && waitsForAnother(step) && namesMissingFile(origins);
  if (mayBeMade && !run.purpose.onlyValidates) return undefined;
  const included = await loadInclude(run, origins, step).catch((error: unknown) =>
    (mayBeMade ? point.faults.tentative() : point.faults).addFailure(place, error),
  );
  if (!included) return undefined;
  const { document, parameters, chain } = included;
  const setting = { run, owner: step, holder: 'include', includes: chain } as const;
  return planDocument(
    setting,
    { value: document.value, place: new Place(document.source), parameters },
    point,
    preflight,
  );
}

async function planAdapter(
  point: EvalPoint,
  step: Step,
  resource: Resource,
  written: JsonObject,
  preflight: Preflight,
): Promise<Level | undefined> {
  const { run, operation } = step.level;
  const { faults } = point;
  const place = step.instance.place.at('properties');
  // An export leaves its states in `result`, beside the `resources` that apply them again.
  const properties = await evaluateAt(point, omit(written, 'resources', 'result'), place);
  const items = await unfoldItems(point, written.get('resources') ?? null, place.at('resources'));
  if (!isObject(properties) || items === undefined) return undefined;
  const bare = new Map(properties).set('resources', []);
  for (const diagnostic of await resource.check(run.context, bare, { operation })) faults.add(place, diagnostic);

  const errors = faults.log.errorCount;
  const fields = Fields.of(new Map([['resources', items]]), place, faults, 'an adapter instance');
  const instances = fields ? parseInstances(fields, 'warn') : [];
  const level = createLevel({ run, owner: step, holder: 'adapter', adapter: resource.adapter, properties });
  level.isProvisional = faults.isTentative || faults.log.errorCount > errors;
  const inner = { level, ahead: point.ahead, faults };
  await planSteps(inner, instances, preflight);
  await checkSteps(inner, preflight, planInner);
  return level;
}

async function planComposite(
  point: EvalPoint,
  step: Step,
  resource: Resource,
  preflight: Preflight,
): Promise<Level | undefined> {
  const expansion = await expandStep(point, step, resource, preflight);
  if (!expansion) return undefined;
  const { run, adapter, properties } = step.level;
  // Under an adapter, its members are that adapter's too.
  const within = adapter
    ? ({ holder: 'adapter', adapter, properties } as const)
    : ({ holder: 'group', properties: expansion.properties } as const);
  return planDocument(
    { run, owner: step, isExpanded: true, ...within },
    { ...expansion, parameters: [] },
    point,
    preflight,
  );
}

/** Plans the members of a group, an assertion, an include, an adapter or a composite. There is no level while too little is known. */
export async function planInner(
  point: EvalPoint,
  step: Step,
  resource: Resource,
  preflight: Preflight,
): Promise<Level | undefined> {
  if (resource.expand) return planComposite(point, step, resource, preflight);
  const { container: holder } = resource;
  const place = step.instance.place.at('properties');
  const value = await unfold(point, step.instance.properties ?? new Map<string, Json>(), place);
  const properties = value === undefined ? undefined : Fields.of(value, place, point.faults, "'properties'")?.object;
  if (!properties) return undefined;
  if (!holder) return planAdapter(point, step, resource, respell(properties), preflight);
  if (holder === 'include') return planInclude(point, step, properties, preflight);
  const { run } = step.level;
  return planDocument(
    { run, owner: step, holder, properties },
    { value: properties, place, parameters: [] },
    point,
    preflight,
  );
}
