import type { SourceRange } from '../base/diagnostics';
import type { JsonPath } from '../base/json';
import type { LocateOptions, Source } from '../base/source';

/** Where a value stands in a file. It is cheap to make, and its line is worked out only for a diagnostic. */
export class Place {
  /** A value that was never text has no source. */
  constructor(
    readonly source?: Source,
    readonly path: JsonPath = [],
    private readonly isMasked = false,
  ) {}

  at(...steps: JsonPath): Place {
    return new Place(this.source, this.path.concat(steps), this.isMasked);
  }

  /** The same place, whose line is shown without its values. */
  masked(): Place {
    return new Place(this.source, this.path, true);
  }

  locate(options?: LocateOptions): SourceRange | undefined {
    return this.source?.locate(this.path, { ...options, sensitive: this.isMasked });
  }
}
