import { Decimal, isList, isMap, type JsonLike } from './index';

const PARTS_OF_PIECE = 2048;

const isSimple = (value: unknown): boolean => (typeof value === 'object' ? value === null : typeof value !== 'bigint');
const isSimpleOrList = (value: unknown): boolean => (Array.isArray(value) ? value.every(isSimple) : isSimple(value));

/** Whether `JSON.stringify` writes it as we would, only much faster. */
const isFlat = (value: object): boolean =>
  !(value instanceof Map) && (Array.isArray(value) ? value : Object.values(value)).every(isSimpleOrList);

class Writer {
  readonly #parts: string[] = [];

  constructor(
    private readonly step: string,
    private readonly onPiece: (piece: string) => void,
  ) {}

  /** `lead` is what comes before the value: a bracket or a comma, and its key. */
  write(lead: string, value: JsonLike, margin: string): void {
    const parts = this.#parts;
    if (typeof value === 'bigint' || value instanceof Decimal) parts.push(lead, value.toString());
    else if (value === null || typeof value !== 'object' || (!this.step && isFlat(value)))
      parts.push(lead, JSON.stringify(value));
    else {
      const inner = margin + this.step;
      const colon = this.step ? ': ' : ':';
      const open = lead + (isList(value) ? '[' : '{');
      let count = 0;
      const writeMember = (item: JsonLike | undefined, key: string | number): void => {
        if (item === undefined) return;
        const name = typeof key === 'string' ? JSON.stringify(key) + colon : '';
        this.write((count++ === 0 ? open : ',') + inner + name, item, inner);
      };
      if (isList(value)) value.forEach(writeMember);
      else if (isMap(value)) value.forEach(writeMember);
      else for (const key of Object.keys(value)) writeMember(value[key], key);
      parts.push(count === 0 ? open : margin, isList(value) ? ']' : '}');
    }
    if (parts.length >= PARTS_OF_PIECE) this.flush();
  }

  flush(): void {
    this.onPiece(this.#parts.join(''));
    this.#parts.length = 0;
  }
}

/** Gives JSON text in pieces, so that a large one is never held whole. Each piece ends with the end of a value. */
export function writeJson(value: JsonLike, indent: number, onPiece: (piece: string) => void): void {
  const writer = new Writer(' '.repeat(indent), onPiece);
  writer.write('', value, indent > 0 ? '\n' : '');
  writer.flush();
}

/** JSON text: compact, or indented by `indent` spaces. */
export function stringifyJson(value: JsonLike, indent = 0): string {
  let text = '';
  writeJson(value, indent, (piece) => (text += piece));
  return text;
}
