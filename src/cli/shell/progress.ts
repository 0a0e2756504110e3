import type { Progress, ProgressItem } from '../../base/context/progress';
import { stringifyJson } from '../../base/json/writer';
import type { OutputStream } from '../../base/process/io';
import type { Secrets } from '../../base/secrets';
import { cutToWidth, makeHarmless, makeHarmlessLine } from '../output/terminal';

/** One line of JSON when an activity starts, and one when an item is done. */
export function createJsonProgress(stream: OutputStream, secrets: Secrets): Progress {
  const redact = (text: string | undefined): string | undefined => text && secrets.redactText(text);
  return {
    start(totalItems) {
      const id = crypto.randomUUID();
      let latest: string | undefined;
      let current: ProgressItem = {};
      let completedItems = 0;
      const write = ({ resourceName, resourceType, result, failure, activity = latest }: ProgressItem): void => {
        const line = {
          ...{
            id,
            activity: activity ?? null,
            totalItems,
            completedItems,
            resourceName: redact(resourceName),
            resourceType,
            result,
          },
          failure: failure && { message: redact(failure.message), exitCode: failure.exitCode },
        };
        stream.write(`${makeHarmless(stringifyJson(line))}\n`);
      };
      return {
        announce(text, item = {}) {
          latest = secrets.redactText(text);
          current = item;
          write(item);
        },
        complete(item) {
          completedItems++;
          write({ ...current, ...item });
        },
        end: () => undefined,
      };
    },
  };
}

interface Bar {
  readonly total: number;
  done: number;
  activity: string;
  /** The names of the instances that are running, by their activities. */
  readonly running: Map<string, string>;
}

const BAR_WIDTH = 20;
const REDRAW_MS = 100;
const ERASE_LINE = '\r\x1b[K';

/** The last line of a terminal, which shows the bars that are open. A quick command never draws it. */
export class ProgressLine implements Progress {
  readonly #bars: Bar[] = [];
  #due = false;
  #drawn = false;

  constructor(
    private readonly stream: OutputStream,
    private readonly secrets: Secrets,
  ) {}

  start(total: number): ReturnType<Progress['start']> {
    const bar: Bar = { total, done: 0, activity: '', running: new Map() };
    this.#bars.push(bar);
    return {
      announce: (activity, { resourceName, isHolder } = {}) => {
        bar.activity = activity;
        if (resourceName !== undefined && !isHolder) bar.running.set(activity, resourceName);
        this.#drawSoon();
      },
      complete: ({ activity = '' } = {}) => {
        bar.running.delete(activity);
        // One that began earlier may still be running.
        if (bar.activity === activity) bar.activity = [...bar.running.keys()].at(-1) ?? activity;
        bar.done++;
        this.#drawSoon();
      },
      end: () => {
        if (this.#bars.includes(bar)) this.#bars.splice(this.#bars.indexOf(bar), 1);
        this.makeRoom();
      },
    };
  }

  /** Erases the line, for other output to take its place. It comes back below while a bar is open. */
  makeRoom(): void {
    if (this.#drawn) this.stream.write(ERASE_LINE);
    this.#drawn = false;
    this.#drawSoon();
  }

  close(): void {
    this.#bars.length = 0;
    this.makeRoom();
  }

  #drawSoon(): void {
    if (this.#due || this.#bars.length === 0) return;
    this.#due = true;
    setTimeout(() => this.#draw(), REDRAW_MS).unref();
  }

  #describeWork(): string {
    const names = this.#bars.flatMap(({ running }) => [...running.values()]);
    if (names.length > 1) return `Running ${names.length}: ${names.join(', ')}`;
    return this.#bars.findLast((bar) => bar.activity)?.activity ?? '';
  }

  #draw(): void {
    this.#due = false;
    // A document of one group would stand at nought to its end, so the longest bar counts.
    const [longest] = this.#bars.toSorted((a, b) => b.total - a.total);
    if (!longest) return;
    const filled = Math.min(BAR_WIDTH, Math.floor((BAR_WIDTH * longest.done) / Math.max(1, longest.total)));
    const activity = this.secrets.redactText(this.#describeWork());
    const line = `[${'#'.repeat(filled).padEnd(BAR_WIDTH, '-')}] ${longest.done}/${longest.total} ${activity}`;
    this.stream.write(ERASE_LINE + cutToWidth(makeHarmlessLine(line), (this.stream.columns ?? 80) - 1));
    this.#drawn = true;
  }
}
