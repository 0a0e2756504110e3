import { DscError, isError } from '../../base/diagnostics';
import { isObject } from '../../base/json';
import { DSC_VERSION } from '../../base/system/paths';
import { securityContextOf } from '../../base/system/privilege';
import { checkVersionPin } from '../../policy/rules';
import { needsDelete } from '../../resources/operations/apply';
import type { Input, Resource } from '../../resources/resource';
import { satisfies } from '../../resources/versions';
import type { Document, SecurityRequirement } from '../document/model';
import { Faults } from '../faults';
import {
  describeStep,
  nameOf,
  pointOf,
  type EvalPoint,
  type Evaluated,
  type Level,
  type Preflight,
  type Step,
} from '../state/steps';
import { addMetadata, evaluateCondition, evaluateInput, holderOf } from './input';
import { checkRequiredVersion, isNotFound, lookUp } from './lookup';

/** Microsoft's engine compares the directive with this version of its library, so documents that work there may name it. */
const LIBRARY_VERSION = '3.2.0';

export function checkVersion({ faults }: EvalPoint, { requireVersion, place }: Document): void {
  if (requireVersion === undefined) return;
  const at = place.at('directives', 'version');
  try {
    if ([DSC_VERSION, LIBRARY_VERSION].some((each) => satisfies(each, requireVersion, { allowBare: true }))) return;
    faults.error(at, 'Unmet version', `the document requires DSC '${requireVersion}', and this is ${DSC_VERSION}.`);
  } catch (error) {
    faults.addFailure(at, error);
  }
}

export function checkSecurity({ level, faults }: EvalPoint, required?: SecurityRequirement): void {
  const { context, purpose } = level.run;
  if (!required || required.context === 'current' || purpose.onlyValidates) return;
  if (securityContextOf(context) === required.context) return;
  const advice = `Run it ${required.context === 'elevated' ? 'with' : 'without'} root or administrator rights.`;
  faults.error(required.place, 'Wrong security context', `the ${required.context} context is required. ${advice}`);
}

export const discoversLate = ({ document, adapter, owner }: Level): boolean =>
  adapter && owner ? discoversLate(owner.level) : document?.discoversLate === true;

async function findAhead(faults: Faults, step: Step, preflight: Preflight): Promise<Resource | undefined> {
  const { level, instance } = step;
  const mayBeInstalled = preflight.hasEarlier && (level.owner !== undefined || discoversLate(level));
  // A search that fails is slow, and its fault need be told only once.
  const { type, requireVersion, requireAdapter } = instance;
  const search = [type, requireVersion, requireAdapter, mayBeInstalled, faults.isTentative].join('\n');
  if (preflight.failedSearches.has(search)) return undefined;
  try {
    return await lookUp(step);
  } catch (error) {
    preflight.failedSearches.add(search);
    if (!isNotFound(error) || !mayBeInstalled) {
      faults.addFailure(instance.place.at('type'), error);
      preflight.lacksType ||= isNotFound(error) && !level.owner;
    } else if (level.run.purpose.onlyValidates) {
      faults.tentative().addFailure(instance.place.at('type'), error);
    }
    return undefined;
  }
}

/** What an adapted resource can do is for its adapter to say, and a class without Set is fine while its test passes. */
function checkAbility({ faults, level }: EvalPoint, { instance }: Step, { entry }: Resource, input: Input): void {
  const { type, capabilities, requireAdapter } = entry;
  if (needsDelete(entry, input)) {
    if (capabilities.includes('delete')) return;
    const detail = `${type} has no delete, and its set does not handle _exist: false.`;
    faults.error(instance.place.at('properties', '_exist'), 'Cannot remove the instance', detail);
  } else if (requireAdapter === null && !capabilities.includes('set')) {
    if (level.run.purpose.whatIf && capabilities.includes('setWhatIf')) return;
    const detail = `${type} has no set. To test it before other instances are set, put it in a Microsoft.DSC/Assertion.`;
    faults.error(instance.place.at('type'), 'Cannot set the instance', detail);
  }
}

function checkTwin({ faults }: EvalPoint, step: Step, resource: Resource, input: Input, { managers }: Preflight): void {
  const identity = isObject(input) ? resource.identify?.(input) : undefined;
  if (identity === undefined) return;
  const key = `${resource.entry.type.toLowerCase()}:${identity}`;
  const twin = managers.get(key);
  if (!twin) managers.set(key, step);
  else faults.advise(step.instance.place, 'Same keys', `${describeStep(twin)} manages the same thing.`);
}

interface CheckedInput extends Evaluated {
  readonly operation: Level['operation'];
  /** The resource could check it, and found no error. */
  readonly isSound: boolean;
}

/** Evaluates a step's input and has its resource check that. There is none while nothing of it is known. */
export async function checkProperties(
  point: EvalPoint,
  step: Step,
  resource: Resource,
  { hasEarlier }: Preflight,
): Promise<CheckedInput | undefined> {
  const { faults, level } = point;
  const { context, purpose } = level.run;
  const place = step.instance.place.at('properties');
  const { input, unknown } = await evaluateInput(point, step, resource);
  if (input === undefined && step.instance.properties !== undefined) return undefined;
  // A document that is only validated may never be meant for a set.
  const onlyReads = purpose.onlyValidates === true && !resource.entry.capabilities.includes('set');
  const operation = onlyReads ? 'get' : level.operation;
  const options = {
    operation,
    unknown,
    willRun: !purpose.onlyValidates && !purpose.whatIf,
    willPreview: purpose.whatIf,
  };
  try {
    const complete = await addMetadata(point, step, resource, { input, unknown });
    const diagnostics = await resource.check(context, complete, options);
    for (const diagnostic of diagnostics) faults.add(place, diagnostic);
    return { input, unknown, operation, isSound: !diagnostics.some(isError) };
  } catch (error) {
    // The check itself could not run, as when an earlier instance has yet to install the resource's program.
    const isEarly = error instanceof DscError && hasEarlier;
    (isEarly ? faults.tentative() : faults).addFailure(place, error);
    step.isEarly = isEarly;
    return { input, unknown, operation, isSound: false };
  }
}

async function checkInput(point: EvalPoint, step: Step, resource: Resource, preflight: Preflight): Promise<void> {
  const checked = await checkProperties(point, step, resource, preflight);
  if (checked?.operation !== 'set') return;
  const { input, unknown } = checked;
  if (!unknown.has('_exist')) checkAbility(point, step, resource, input);
  if (!point.faults.isTentative && unknown.size === 0) checkTwin(point, step, resource, input, preflight);
}

/** Plans, and so checks, the members of a step that holds others. */
type Planner = (point: EvalPoint, step: Step, resource: Resource, preflight: Preflight) => Promise<Level | undefined>;

async function checkStep(step: Step, outer: Faults, preflight: Preflight, planInner: Planner): Promise<void> {
  const { level, instance } = step;
  const { context, purpose } = level.run;
  if (level.run.part?.has(step) === false) {
    step.status = 'omitted';
    return;
  }
  const sure = pointOf(step, true, outer);
  const unpinned = level.isExpanded ? undefined : checkVersionPin(context, { ...instance, name: nameOf(step) });
  if (unpinned) new Faults(outer.log).add(instance.place, unpinned);

  const applies = await evaluateCondition(sure, instance);
  if (applies === false) step.status = 'skipped';
  const isChecked = applies !== false || purpose.onlyValidates === true || purpose.outlines === true;
  const willCall = isChecked && !purpose.onlyValidates && !purpose.outlines;
  const isCertain = applies === true && !(discoversLate(level) && preflight.hasEarlier);
  const point = isCertain ? sure : { ...sure, faults: sure.faults.tentative() };
  if (willCall) level.run.catalog.expect(context, instance.type);
  // The outermost document's types must all be there, whatever their conditions.
  if ((isChecked || !level.owner) && checkRequiredVersion(sure.faults, step)) {
    step.resource = await findAhead((level.owner && applies !== true ? point : sure).faults, step, preflight);
  }
  if (!isChecked) return;
  if (willCall) step.resource?.prepare?.(context);

  if (applies) checkSecurity(sure, instance.security);
  if (step.resource && holderOf(step.resource)) {
    step.inner = await planInner(point, step, step.resource, preflight);
    preflight.hasEarlier ||= step.inner?.isProvisional !== false;
    return;
  }
  if (step.resource && !purpose.outlines) await checkInput(point, step, step.resource, preflight);
  preflight.hasEarlier = true;
}

/** Reports all that can be known to be wrong with the steps of a level before any of them runs. */
export async function checkSteps(
  { level, faults }: EvalPoint,
  preflight: Preflight,
  planInner: Planner,
): Promise<void> {
  for (const step of level.steps) await checkStep(step, faults, preflight, planInner);
}
