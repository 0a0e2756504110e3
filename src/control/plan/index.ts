// Saves a plan, and holds a later run to it.
import { randomBytes } from 'node:crypto';
import type { Context } from '../../base/context';
import { Tracer, type TraceSink } from '../../base/context/tracer';
import { DscError, errorAt, failure, isRecoverable } from '../../base/diagnostics';
import { toJson, toObject } from '../../base/json';
import { checkWritable } from '../../base/system/output-file';
import { presentSet, runDocument, type DocumentRequest, type Finished, type Selection } from '../../engine';
import { isUnknown } from '../../engine/state/outcome';
import type { Oversight } from '../../engine/state/oversight';
import { keyOfWritten, listHolders, type Step } from '../../engine/state/steps';
import type { Catalog } from '../../resources/catalog';
import { idOf } from '../ids';
import { describePlan, listPlanned, VALUES } from './describe';
import { writePlan, type Facts, type Plan } from './file';

export { readPlan } from './file';

export async function savePlan(file: string, finished: Finished, request: DocumentRequest): Promise<void> {
  const { context, files } = finished.level.run;
  if (finished.tail.hadErrors) {
    context.tracer.error(`${file} is not written, since the what-if had failures`);
    return;
  }
  checkWritable(context, file, [...files.keys()]);
  const shown = presentSet(finished);
  // An instance may ask for its secrets to be shown, but not to be stored.
  const results = shown.results.map((each) => ({ ...each, result: context.secrets.redact(toJson(each.result)) }));
  const plan = await describePlan(finished, request, randomBytes(16).toString('base64'));
  writePlan(context, file, plan, toObject({ ...shown, results }));
}

const MOST_SHOWN = 20;
const LONGEST_SHOWN = 300;

/** Two long texts, each from a little before where they part. */
function cutAlike(a: string, b: string): [string, string] {
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  const start = Math.max(a.length, b.length) > LONGEST_SHOWN ? Math.max(0, same - LONGEST_SHOWN / 4) : 0;
  const cut = (text: string): string =>
    `${start > 0 ? '…' : ''}${text.slice(start, start + LONGEST_SHOWN)}${text.length > start + LONGEST_SHOWN ? '…' : ''}`;
  return [cut(a), cut(b)];
}

function compare(
  saved: Facts,
  now: Facts,
  describe: (name: string, before?: string, after?: string) => string,
): string[] {
  const names = [...new Set([...saved.keys(), ...now.keys()])].filter((name) => saved.get(name) !== now.get(name));
  return names.map((name) => describe(name, saved.get(name), now.get(name)));
}

function listDifferences(saved: Plan, now: Plan): string[] {
  const withoutValues = ({ digests }: Plan): Facts => new Map([...digests].filter(([name]) => name !== VALUES));
  const differences = [
    ...compare(withoutValues(saved), withoutValues(now), (name, before, after) => {
      if (before === undefined) return `The plan was made without ${name}.`;
      return after === undefined
        ? `The plan was made with ${name}, and this run is without.`
        : `There is a change in ${name}.`;
    }),
    ...compare(
      saved.versions,
      now.versions,
      (type, before = 'none', after = 'none') => `The version of ${type} was ${before}, and is now ${after}.`,
    ),
    ...compare(saved.changes, now.changes, (id, before = 'no change', after = 'no change') => {
      const [planned, found] = cutAlike(before, after);
      return `${id}\n    planned: ${planned}\n    now:     ${found}`;
    }),
  ];
  if (differences.length > 0 || saved.digests.get(VALUES) === now.digests.get(VALUES)) return differences;
  return [
    'A changed instance has another value that the plan does not show, such as a secret or an environment variable.',
  ];
}

function refuse(file: string, differences: readonly string[]): DscError {
  const more = differences.length > MOST_SHOWN ? [`And ${differences.length - MOST_SHOWN} more.`] : [];
  const lines = [...differences.slice(0, MOST_SHOWN), ...more].map((line) => `\n  ${line}`).join('');
  return failure('The plan is no longer true', `nothing was changed. Make a new one in place of ${file}.${lines}`);
}

/** The part that the plan was made for. To name another is a difference. */
export function selectAsPlanned(file: string, saved: Plan, { only = [], skip = [] }: Selection): Selection {
  const show = (part: Required<Selection>): string =>
    [...part.only.map((each) => `--only ${each}`), ...part.skip.map((each) => `--skip ${each}`)].sort().join(' ');
  const [planned, given] = [show(saved), show({ only, skip })];
  if (given === '' || given === planned) return { only: saved.only, skip: saved.skip };
  throw refuse(file, [`The plan is for ${planned || 'the whole document'}, and not for ${given}.`]);
}

/** The set that follows gives its warnings anew, so those of the check are only information. */
function quieten(context: Context): Context {
  const { tracer, secrets } = context;
  const relay: TraceSink = ({ level, message, relayed }) =>
    tracer.write(level === 'warn' ? 'info' : level, message, relayed);
  return { ...context, tracer: new Tracer(tracer.level, secrets, relay) };
}

export interface PlanCheck {
  readonly file: string;
  readonly saved: Plan;
  readonly selection: Selection;
  readonly carrying?: Oversight<Step>;
  readonly parallel?: number;
}

/** Makes the what-if again, and fails unless it is the saved one. What it gives holds a set to that. */
export async function checkPlan(
  context: Context,
  catalog: Catalog,
  request: DocumentRequest,
  { file, saved, selection, carrying, parallel }: PlanCheck,
): Promise<Oversight<Step>> {
  const purpose = { ...selection, parallel, operation: 'set', whatIf: true } as const;
  const finished = await runDocument(quieten(context), catalog, request, purpose, carrying).catch((error: unknown) => {
    if (!isRecoverable(error)) throw error;
    throw new DscError([...error.diagnostics, errorAt('The plan cannot be checked', 'nothing was changed.')]);
  });
  const differences = listDifferences(saved, await describePlan(finished, request, saved.salt));
  if (differences.length > 0) throw refuse(file, differences);
  const { run } = finished.level;
  const steps = listPlanned(run).map(([step]) => step);
  const planned = new Set(steps.map(idOf));
  const unknown = new Set(steps.filter(({ outcome }) => outcome && isUnknown(outcome)).map(keyOfWritten));
  return {
    mayChange: (step) =>
      planned.has(idOf(step)) || [step, ...listHolders(step)].some((each) => unknown.has(keyOfWritten(each))),
    checkFile({ path, bytes }) {
      if (run.files.get(path)?.file.bytes.equals(bytes) !== false) return;
      throw failure('Not in the plan', `${path} has changed since the plan was checked. Make a new plan.`);
    },
  };
}
