import { DscError, errorAt, type Diagnostic, type SourceRange } from '../../base/diagnostics';
import type { Source } from '../../base/diagnostics/source';
import { describeKind, formatPath, isObject, type Json, type JsonObject, type JsonPath } from '../../base/json';
import { didYouMean } from '../../base/text/match';

interface Reading {
  readonly summary: string;
  readonly source?: Source;
  readonly faults: Diagnostic[];
}

/**
 * A value within a manifest. A reader that meets the wrong kind notes a fault and gives a harmless value, so that all
 * faults are reported together. Null counts as absent.
 */
export class Field {
  constructor(
    readonly value: Json,
    private readonly path: JsonPath,
    private readonly reading: Reading,
  ) {}

  locate(key = false): SourceRange | undefined {
    return this.reading.source?.locate(this.path, { key });
  }

  /** Notes a fault. `complaint` follows the field's name. */
  fail(complaint: string, atKey = false): void {
    const subject = this.path.length > 0 ? `'${formatPath(this.path)}'` : 'it';
    this.reading.faults.push(errorAt(this.reading.summary, `${subject} ${complaint}`, { range: this.locate(atKey) }));
  }

  #expect<T>(kind: string, fallback: T): T {
    if (this.value !== MISSING) this.fail(`must be ${kind}, not ${describeKind(this.value)}.`);
    return fallback;
  }

  text(): string {
    return typeof this.value === 'string' ? this.value : this.#expect('a string', '');
  }

  /** Text that passes a test. `demand` says what it must be. */
  textThat(passes: (text: string) => boolean, demand: string): string {
    if (typeof this.value === 'string' && !passes(this.value)) this.fail(`must be ${demand}, not '${this.value}'.`);
    return typeof this.value === 'string' ? this.value : this.#expect(demand, '');
  }

  choice<T extends string>(choices: readonly [T, ...T[]]): T {
    const text = this.text();
    const chosen = choices.find((each) => each === text);
    if (chosen === undefined && text === this.value) {
      this.fail(`must be one of ${choices.join(', ')}, not '${text}'.${didYouMean(text, choices)}`);
    }
    return chosen ?? choices[0];
  }

  boolean(): boolean {
    return typeof this.value === 'boolean' ? this.value : this.#expect('true or false', false);
  }

  items(): Field[] {
    const items = Array.isArray(this.value) ? this.value : this.#expect('an array', []);
    return items.map((item, index) => new Field(item, [...this.path, index], this.reading));
  }

  /** With `known`, any other key is a fault. */
  object(known?: readonly string[]): JsonObject {
    const object = isObject(this.value) && this.value !== MISSING ? this.value : this.#expect('an object', MISSING);
    for (const key of known ? object.keys() : []) {
      if (!known?.includes(key)) this.#at(key, null).fail(`is not a known key.${didYouMean(key, known ?? [])}`, true);
    }
    return object;
  }

  optional(key: string): Field | undefined {
    const value = isObject(this.value) ? (this.value.get(key) ?? null) : null;
    return value === null ? undefined : this.#at(key, value);
  }

  required(key: string): Field {
    const found = this.optional(key);
    if (!found && isObject(this.value) && this.value !== MISSING) this.fail(`needs '${key}'.`);
    return found ?? this.#at(key, MISSING);
  }

  #at(key: string, value: Json): Field {
    return new Field(value, [...this.path, key], this.reading);
  }
}

/** Stands for a value whose fault has been noted already. */
const MISSING: JsonObject = new Map();

/** Reads parsed data into a type, and fails with every fault that `read` noted. */
export function readFields<T>(
  { value, source }: { readonly value: Json; readonly source?: Source },
  summary: string,
  read: (root: Field) => T,
): T {
  const faults: Diagnostic[] = [];
  const result = read(new Field(value, [], { summary, source, faults }));
  if (faults.length > 0) throw new DscError(faults);
  return result;
}
