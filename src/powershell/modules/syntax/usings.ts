import { attempt, DataReader } from './data-reader';
import type { SourceFile } from './source-file';
import type { Value } from './values';

export interface UsingStatement {
  /** `module`, `namespace` or `assembly`. */
  readonly kind: string;
  readonly target: Value;
  readonly start: number;
  readonly end: number;
}

/** The `using` statements of a script, which come before all others. One that is malformed is left to pwsh to report. */
export function readUsings({ text, legacy }: SourceFile): UsingStatement[] {
  const reader = new DataReader(text, legacy);
  const statements: UsingStatement[] = [];
  for (;;) {
    reader.skipEmptyStatements();
    const start = reader.offset;
    const kind = reader.take(/using[\s`]+(module|namespace|assembly)\b/iy)?.[1]?.toLowerCase();
    reader.skipBlanks();
    const target = kind === undefined ? undefined : attempt(() => reader.readArgument());
    if (kind === undefined || target === undefined) return statements;
    statements.push({ kind, target, start, end: reader.offset });
  }
}
