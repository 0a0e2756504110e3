// What a program printed is never quoted in a message, since it may hold a secret that we do not know of.
import { failure, type DscError } from '../../base/diagnostics';
import { isObject, type Json } from '../../base/json';
import { JsonSyntaxError, parseJson } from '../../base/json/parser';
import type { ReturnKind } from '../manifests/model';
import type { Answer } from '../operations/sequences';

/** The stdout of one run. */
export class Output {
  constructor(
    private readonly text: string,
    /** Whose it is: "the get of 'Owner/Name'". */
    private readonly origin: string,
  ) {}

  refuse(detail: string): DscError {
    return failure(`Invalid output from ${this.origin}`, detail);
  }

  /** All of it, as one JSON value. */
  value(): Json {
    if (this.text.trim() === '') throw this.refuse('it printed nothing, where a JSON value was expected.');
    return this.#parse(this.text, 1);
  }

  /** A JSON value for each line that is not blank. */
  values(): Json[] {
    return this.text.split('\n').flatMap((line, index) => (line.trim() === '' ? [] : [this.#parse(line, index + 1)]));
  }

  answer(returns: ReturnKind): Answer {
    if (returns === 'state') return { state: this.value() };
    const [state, names] = this.values();
    if (state === undefined || !Array.isArray(names) || !names.every((name) => typeof name === 'string')) {
      throw this.refuse('with stateAndDiff it must print two lines: the state, then a JSON array of property names.');
    }
    return { state, names };
  }

  /** The reason for which a `validate` method refused its input, or nothing where it took it. */
  objection(): string | undefined {
    const verdict = this.value();
    const [valid, reason] = isObject(verdict) ? [verdict.get('valid'), verdict.get('reason')] : [];
    if (typeof valid !== 'boolean')
      throw this.refuse('it must print {"valid": true} or {"valid": false, "reason": "…"}.');
    if (valid) return undefined;
    return (typeof reason === 'string' && reason.trim()) || 'its validate method gives no reason.';
  }

  #parse(text: string, firstLine: number): Json {
    try {
      return parseJson(text);
    } catch (error) {
      if (!(error instanceof JsonSyntaxError)) throw error;
      const before = text.slice(0, error.offset).split('\n');
      const place = `line ${firstLine + before.length - 1}, column ${(before.at(-1)?.length ?? 0) + 1}`;
      throw this.refuse(`its stdout is not JSON at ${place}: ${error.message}. Messages belong on stderr.`);
    }
  }
}
