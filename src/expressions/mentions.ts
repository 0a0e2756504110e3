// What an expression names, found without evaluating the whole of it.
import type { Json } from '../base/json';
import { ExpressionError } from './errors';
import { previewNode } from './evaluator';
import { FUNCTIONS } from './functions';
import { parseExpression } from './parser';
import type { Scope } from './scope';
import { isExpression, type Call, type Node } from './syntax';

/** One call of a function. */
export interface Mention {
  readonly offset: number;
  /** Its arguments. One is absent where only the run can tell it. */
  readonly args: readonly (Json | undefined)[];
  /** No `if`, lambda or the like may pass over it. */
  readonly isCertain: boolean;
}

function* walk(node: Node, isCertain: boolean): Generator<[Call, boolean]> {
  if (node.kind === 'literal') return;
  yield [node, isCertain];
  const isLazy = FUNCTIONS.get(node.name)?.body.lazy === true;
  for (const argument of node.args) yield* walk(argument, isCertain && !isLazy);
  for (const accessor of node.accessors) yield* walk(accessor, isCertain);
}

/** A fault of an expression is for its evaluation to report. */
function ignoreFault(error: unknown): undefined {
  if (!(error instanceof ExpressionError)) throw error;
}

/** Each call of these functions in a string of a document, in whichever branch it stands. */
export async function listMentions(text: string, names: readonly string[], scope: Scope): Promise<Mention[]> {
  if (!isExpression(text) || !names.some((name) => text.includes(name))) return [];
  const mentions: Mention[] = [];
  try {
    for (const [call, isCertain] of walk(parseExpression(text), true)) {
      if (!names.includes(call.name)) continue;
      const args: (Json | undefined)[] = [];
      for (const node of call.args) args.push(await previewNode(node, text, scope).catch(ignoreFault));
      mentions.push({ offset: call.offset, args, isCertain });
    }
  } catch (error) {
    ignoreFault(error);
  }
  return mentions;
}
