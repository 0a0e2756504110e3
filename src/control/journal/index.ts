// The journal of one run: what it takes over from earlier ones, and the lines that it appends.
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import type { Context } from '../../base/context';
import { codeOf, DscError, failure, messageOf } from '../../base/diagnostics';
import { statFile } from '../../base/system/files';
import { modeFor } from '../../base/system/output-file';
import type { Finished } from '../../engine';
import { hasChanged } from '../../engine/state/outcome';
import type { Oversight } from '../../engine/state/oversight';
import { listHolders, nameOf, type Step } from '../../engine/state/steps';
import { idOf, isWithin } from '../ids';
import {
  JOURNAL_VERSION,
  unusable,
  type Carried,
  type Event,
  type OfDocument,
  type RunOutcome,
  type SetOutcome,
} from './entries';
import { NOTHING_CARRIED, readTail, type Tail } from './tail';

function withFile<Result>(file: string, flags: string, use: (descriptor: number) => Result, mode?: number): Result {
  const descriptor = fs.openSync(file, flags, mode);
  try {
    return use(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

function readTailOf(file: string, document: OfDocument): Tail {
  if (statFile(file)?.isFile() === false) throw unusable(file, 'it is not a plain file.');
  try {
    return withFile(file, 'r', (descriptor) => readTail(descriptor, file, document));
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return NOTHING_CARRIED;
    throw error instanceof DscError ? error : unusable(file, `${messageOf(error)}.`);
  }
}

function judgeSet({ outcome }: Step): SetOutcome {
  if (!outcome || outcome.effect?.kind === 'failed') return 'failed';
  if (hasChanged(outcome)) return 'changed';
  return outcome.effect ? 'ran' : 'unchanged';
}

function judgeRun({ head: { executionInformation }, tail }: Finished): RunOutcome {
  const { stoppedForRestart, drifted, partial } = executionInformation;
  if (tail.hadErrors) return 'failed';
  if (stoppedForRestart) return 'restart';
  return drifted ? 'drifted' : partial?.leftOut ? 'partial' : 'finished';
}

export class Journal {
  readonly #run = randomUUID();
  readonly #tail: Tail;
  readonly #begun = new Set<Step>();
  readonly #changed = new Set<string>();
  /** The steps whose commands have failed. */
  readonly #failed: Step[] = [];
  #hasBegun = false;
  /** A line could not be written where it was too late to stop for that. */
  fault?: string;

  /** It only reads. */
  constructor(
    private readonly context: Context,
    private readonly file: string,
    private readonly document: OfDocument,
  ) {
    this.#tail = readTailOf(file, document);
  }

  /** What any run learns of earlier ones, a what-if too. */
  get carrying(): Oversight<Step> {
    const { carried, restarted } = this.#tail;
    return {
      isCarried: (step) => this.#spell(step).some((holder) => carried.some((id) => isWithin(id, holder))),
      hasRestarted: (step) => this.#spell(step).some((id) => restarted.includes(id)),
    };
  }

  /** Notes that a run begins, and gives the means to note its Sets. */
  begin(): Oversight<Step> {
    const { context, document } = this;
    const { carried, restarted } = this.#tail;
    this.#write(() => {
      this.#prepare();
      this.#append({ event: 'runBegin', ...document, pid: context.pid ?? process.pid, carried, restarted });
    });
    this.#hasBegun = true;
    if (carried.length > 0)
      context.tracer.info(`An earlier run did not finish, so these count as changed: ${carried.join(', ')}`);
    return {
      beforeChange: (step) => {
        if (this.#begun.has(step)) return;
        this.#write(() => this.#append({ event: 'setBegin', ...this.#identify(step) }));
        this.#begun.add(step);
      },
      afterStep: (step) => {
        if (this.#begun.delete(step)) this.#endSet(step);
      },
    };
  }

  /** Without a result, the run has failed. */
  end(finished?: Finished): void {
    if (!this.#hasBegun) return;
    const outcome = finished ? judgeRun(finished) : this.context.signal.aborted ? 'interrupted' : 'failed';
    this.#appendLate({ event: 'runEnd', ...this.document, outcome, ...this.#leave(finished) });
  }

  /** Changes are carried until a run has given every instance its turn, and beyond that for a handler whose command failed. */
  #leave(finished: Finished | undefined): Carried {
    const carried = [...new Set([...this.#tail.carried, ...this.#changed])];
    const run = finished?.level.run;
    const isWhole =
      finished && !finished.tail.hadErrors && !run?.unreached && !finished.head.executionInformation.partial?.leftOut;
    if (!isWhole) {
      const stoppers = (run?.stoppedBy ?? []).map((step) => this.#identify(step).id);
      return { carried, restarted: [...new Set([...this.#tail.restarted, ...stoppers])] };
    }
    const askers = this.#failed.flatMap((step) => [step, ...listHolders(step)]);
    const asked = askers.flatMap(({ referred }) => [...(referred ?? [])]).flatMap((step) => this.#spell(step));
    return { carried: carried.filter((id) => asked.some((holder) => isWithin(id, holder))), restarted: [] };
  }

  #endSet(step: Step): void {
    const [outcome, identity, body] = [judgeSet(step), this.#identify(step), step.outcome?.body];
    if (outcome === 'changed' || outcome === 'failed') this.#changed.add(identity.id);
    if (outcome === 'failed') this.#failed.push(step);
    const properties = (body?.kind === 'answer' && body.differences) || [];
    this.#appendLate({ event: 'setEnd', ...identity, outcome, properties: properties.map(this.#hide) });
  }

  readonly #hide = (text: string): string => this.context.secrets.redactText(text);

  /** An id as it may have been written: an earlier run may have known fewer secrets by then. */
  #spell(step: Step): string[] {
    return [idOf(step), this.#hide(idOf(step))];
  }

  #identify(step: Step): { id: string; name: string; type: string } {
    return { id: this.#hide(idOf(step)), name: this.#hide(nameOf(step)), type: step.instance.type };
  }

  /** Makes the file, or removes a line that a crash has cut off, so that every line stays JSON. */
  #prepare(): void {
    const { file, context } = this;
    const { size, lastLine } = this.#tail;
    if (!statFile(file)) {
      fs.mkdirSync(path.dirname(file), { recursive: true, mode: modeFor(context, 0o755) });
      withFile(file, 'a', () => undefined, modeFor(context, 0o644));
      if (context.platform !== 'win32') withFile(path.dirname(file), 'r', fs.fsyncSync);
    }
    if (!lastLine || statFile(file)?.size !== size) return;
    try {
      if (lastLine.isCutOff) {
        fs.truncateSync(file, size - lastLine.bytes);
        return;
      }
    } catch (error) {
      // The file may be marked as one that only grows.
      if (codeOf(error) !== 'EPERM') throw error;
    }
    fs.appendFileSync(file, '\n');
  }

  #append(event: Event): void {
    const line = JSON.stringify({
      formatVersion: JOURNAL_VERSION,
      time: new Date().toISOString(),
      run: this.#run,
      ...event,
    });
    // A write that failed may have left part of a line.
    const text = `${this.fault === undefined ? '' : '\n'}${line}\n`;
    fs.appendFileSync(this.file, text, { flush: true, mode: modeFor(this.context, 0o644) });
  }

  #write(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.fault = `Cannot write the journal ${this.file}: ${messageOf(error)}.`;
      throw failure(`${this.fault} No Set begins without it.`);
    }
  }

  #appendLate(event: Event): void {
    try {
      this.#append(event);
    } catch (error) {
      const fault = `Cannot write the journal ${this.file}: ${messageOf(error)}.`;
      if (fault !== this.fault) this.context.tracer.error(fault);
      this.fault = fault;
    }
  }
}
