import { DscError } from '../../base/diagnostics';
import { isObject } from '../../base/json';
import { checkVersionPin } from '../../base/policy';
import { needsDelete } from '../../resources/apply';
import type { Input, Resource } from '../../resources/resource';
import type { Faults } from '../faults';
import { addMetadata, evaluateCondition, evaluateInput, holderOf } from './input';
import { planInner } from './levels';
import { checkRequiredVersion, isNotFound, lookUp } from './lookup';
import { describeStep, frameOf, nameOf, type Frame, type Level, type Step, type Survey } from './model';
import { checkSecurity } from './requirements';

export const discoversLate = ({ document, adapter, owner }: Level): boolean =>
  adapter && owner ? discoversLate(owner.level) : document?.discoversLate === true;

async function findAhead(faults: Faults, step: Step, survey: Survey): Promise<Resource | undefined> {
  const { level, instance } = step;
  const mayBeInstalled = survey.hasEarlier && (level.owner !== undefined || discoversLate(level));
  // A search that fails is slow, and its fault need be told only once.
  const { type, requireVersion, requireAdapter } = instance;
  const search = [type, requireVersion, requireAdapter, mayBeInstalled, faults.isTentative].join('\n');
  if (survey.failedSearches.has(search)) return undefined;
  try {
    return await lookUp(step);
  } catch (error) {
    survey.failedSearches.add(search);
    if (!isNotFound(error) || !mayBeInstalled) {
      faults.addFailure(instance.place.at('type'), error);
      survey.lacksType ||= isNotFound(error) && !level.owner;
    } else if (level.run.purpose.onlyValidates) {
      faults.tentative().addFailure(instance.place.at('type'), error);
    }
    return undefined;
  }
}

/** What an adapted resource can do is for its adapter to say, and a class without Set is fine while its test passes. */
function checkAbility({ faults, level }: Frame, { instance }: Step, { entry }: Resource, input: Input): void {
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

function checkTwin({ faults }: Frame, step: Step, resource: Resource, input: Input, { managers }: Survey): void {
  const identity = isObject(input) ? resource.identify?.(input) : undefined;
  if (identity === undefined) return;
  const key = `${resource.entry.type.toLowerCase()}:${identity}`;
  const twin = managers.get(key);
  if (!twin) managers.set(key, step);
  else faults.advise(step.instance.place, 'Same keys', `${describeStep(twin)} manages the same thing.`);
}

async function checkInput(frame: Frame, step: Step, resource: Resource, survey: Survey): Promise<void> {
  const { faults, level } = frame;
  const { context, purpose } = level.run;
  const place = step.instance.place.at('properties');
  const { input, unknown } = await evaluateInput(frame, step, resource);
  if (input === undefined && step.instance.properties !== undefined) return;
  // A document that is only validated may never be meant for a set.
  const onlyReads = purpose.onlyValidates === true && !resource.entry.capabilities.includes('set');
  const operation = onlyReads ? 'get' : level.operation;
  const willRun = !purpose.onlyValidates && !purpose.whatIf;
  try {
    const complete = await addMetadata(frame, step, resource, { input, unknown });
    for (const diagnostic of await resource.check(context, complete, { operation, unknown, willRun })) {
      faults.add(place, diagnostic);
    }
  } catch (error) {
    // The check itself could not run, as when an earlier instance has yet to install the resource's program.
    const isEarly = error instanceof DscError && survey.hasEarlier;
    (isEarly ? faults.tentative() : faults).addFailure(place, error);
  }
  if (operation !== 'set') return;
  if (!unknown.has('_exist')) checkAbility(frame, step, resource, input);
  if (!faults.isTentative && unknown.size === 0) checkTwin(frame, step, resource, input, survey);
}

async function checkStep(step: Step, outer: Faults, survey: Survey): Promise<void> {
  const { level, instance } = step;
  const { context, purpose } = level.run;
  const sure = frameOf(step, true, outer);
  const unpinned = checkVersionPin(context, { ...instance, name: nameOf(step) });
  if (unpinned) level.run.faults.add(instance.place, unpinned);

  const applies = await evaluateCondition(sure, instance);
  if (applies === false) step.status = 'skipped';
  const isChecked = applies !== false || purpose.onlyValidates === true;
  const isCertain = applies === true && !(discoversLate(level) && survey.hasEarlier);
  const frame = isCertain ? sure : { ...sure, faults: sure.faults.tentative() };
  // The outermost document's types must all be there, whatever their conditions.
  if ((isChecked || !level.owner) && checkRequiredVersion(sure.faults, step)) {
    step.resource = await findAhead((level.owner && applies !== true ? frame : sure).faults, step, survey);
  }
  if (!isChecked) return;
  if (!purpose.onlyValidates) step.resource?.prepare?.(context);

  if (applies) checkSecurity(sure, instance.security);
  if (step.resource && holderOf(step.resource)) {
    step.inner = await planInner(frame, step, step.resource, survey);
    survey.hasEarlier ||= step.inner?.isProvisional !== false;
    return;
  }
  if (step.resource) await checkInput(frame, step, step.resource, survey);
  survey.hasEarlier = true;
}

/** Reports all that can be known to be wrong with the steps of a level before any of them runs. */
export async function checkSteps({ level, faults }: Frame, survey: Survey): Promise<void> {
  for (const step of level.steps) await checkStep(step, faults, survey);
}
