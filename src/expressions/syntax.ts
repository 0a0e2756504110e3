import type { Json } from '../base/json';

/** `offset` is where a node starts in the expression's text. */
export type Node = Literal | Call;

export interface Literal {
  readonly kind: 'literal';
  readonly offset: number;
  readonly value: Json;
}

export interface Call {
  readonly kind: 'call';
  readonly offset: number;
  readonly name: string;
  readonly args: readonly Node[];
  /** The keys and indexes that follow the call. `.name` is the same as `['name']`. */
  readonly accessors: readonly Node[];
}

/** Whether a string is to be evaluated, rather than taken as text. */
export const isExpression = (text: string): boolean => text.startsWith('[') && !text.startsWith('[[');

/** The string that stands for `text` in a document. */
export const escapeLiteral = (text: string): string => (text.startsWith('[') ? `[${text}` : text);

/** The text that a string stands for which is no expression. */
export const unescapeLiteral = (text: string): string => (text.startsWith('[[') ? text.slice(1) : text);

/** The value of a node that is a string literal. */
export const literalTextOf = (node: Node | undefined): string | undefined =>
  node?.kind === 'literal' && typeof node.value === 'string' ? node.value : undefined;
