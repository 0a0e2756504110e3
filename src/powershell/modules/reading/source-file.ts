import { isUtf8 } from 'node:buffer';
import { decodeText } from '../../../base/text/decode';
import type { Position } from '../model';

/** The text of a module's file. */
export class SourceFile {
  private lineStarts?: number[];

  constructor(
    readonly file: string,
    readonly text: string,
    /** It is Windows-1252, which pwsh takes for broken UTF-8: its curly quotes and dashes are not syntax. */
    readonly legacy = false,
    readonly fingerprint = '',
  ) {}

  static decode(file: string, bytes: Buffer, fingerprint?: string): SourceFile {
    const isUtf16 = bytes.subarray(0, 4).includes(0) || bytes[0] === 0xff || bytes[0] === 0xfe;
    return new SourceFile(file, decodeText(bytes), !isUtf16 && !isUtf8(bytes), fingerprint);
  }

  positionAt(offset: number): Position {
    const starts = (this.lineStarts ??= [
      0,
      ...Array.from(this.text.matchAll(/\r\n?|\n/g), (match) => match.index + match[0].length),
    ]);
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return { file: this.file, line: low + 1, column: offset - (starts[low] ?? 0) + 1 };
  }
}
