import { DscError, errorAt, type Diagnostic } from '../../base/diagnostics';
import { FaultLog } from '../../engine/faults';
import { hideSecrets } from './secrets';

type Found = Parameters<FaultLog['add']>[0];

const MOST_SHOWN = 50;

function locate({ diagnostic, place, options }: Found): Diagnostic {
  const range = place.locate(options);
  return { ...diagnostic, range: range && hideSecrets(range) };
}

/** Collects what the engine's readers find. Their own log can be read only with a `Context`. */
export class InputFaults extends FaultLog {
  readonly #found: Found[] = [];

  constructor() {
    super(false);
  }

  override add(found: Found): void {
    this.#found.push(found);
  }

  toError(): DscError | undefined {
    if (this.#found.length === 0) return undefined;
    const shown: Diagnostic[] = this.#found
      .slice(0, MOST_SHOWN)
      .map(locate)
      .sort(({ range: a }, { range: b }) => (a && b ? a.line - b.line || a.column - b.column : 0));
    const left = this.#found.length - shown.length;
    return new DscError(left > 0 ? [...shown, errorAt(`${left} more faults are not shown`)] : shown, 'input');
  }
}
