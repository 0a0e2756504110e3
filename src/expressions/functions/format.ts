import { fail } from '../errors';
import type { Integer } from '../kinds';
import { joinText } from '../size';

type Value = string | Integer | boolean;

const PIECE = /\{\{|\}\}|\{([^{}]*)\}|[{}]|[^{}]+/g;
// Alignment, width and precision are accepted and do nothing, as under Microsoft's engine.
const PLACEHOLDER = /^(\d*)(?::(?:.?[<^>])?\+?#?\d*(?:\.\d+)?([xXobeE]?))?$/;
const RADIXES: Readonly<Record<string, number>> = { x: 16, X: 16, o: 8, b: 2 };

function toScientific(value: bigint): string {
  const digits = String(value < 0n ? -value : value);
  const fraction = digits.slice(1).replace(/0+$/, '');
  return `${value < 0n ? '-' : ''}${digits.charAt(0)}${fraction && '.'}${fraction}e${digits.length - 1}`;
}

function applyStyle(value: Value, style: string): string {
  if (style === '') return String(value);
  if (typeof value === 'string' || typeof value === 'boolean') fail(`the style ':${style}' is for integers only.`, 0);
  const radix = RADIXES[style];
  const text = radix ? BigInt.asUintN(64, BigInt(value)).toString(radix) : toScientific(BigInt(value));
  return style === 'X' || style === 'E' ? text.toUpperCase() : text;
}

export function formatTemplate(template: string, values: readonly Value[]): string {
  let next = 0;
  const parts = Array.from(template.matchAll(PIECE), ([piece, inside]) => {
    if (piece === '{{' || piece === '}}') return piece.charAt(0);
    if (piece === '{' || piece === '}')
      fail(`the template has a stray '${piece}'; write '${piece}${piece}' for one.`, 0);
    if (inside === undefined) return piece;
    const [, position, style = ''] =
      PLACEHOLDER.exec(inside) ?? fail("a placeholder is written as {0}, {} or {0:x}; write '{{' for a brace.", 0);
    const index = position ? Number(position) : next++;
    const value =
      values[index] ?? fail(`the template uses {${index}}, but the last value is {${values.length - 1}}.`, 0);
    return applyStyle(value, style);
  });
  return joinText(parts);
}
