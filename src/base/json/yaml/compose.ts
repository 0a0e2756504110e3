import { Composer, CST, isScalar, Lexer, Parser, type Document, type ErrorCode } from 'yaml';
import { LIMITS } from '../limits';
import { JsonSyntaxError, tooDeep } from '../parser';

// The library's own messages may quote the text, which may be a secret.
const REASONS: Partial<Record<ErrorCode, string>> = {
  BAD_DQ_ESCAPE: 'a string in double quotes holds an unknown escape; write a backslash as \\\\, or use single quotes',
  BAD_INDENT: 'a line is indented wrongly, or a bracket is not closed',
  BAD_SCALAR_START: 'a value that starts with this character must be in quotes',
  BLOCK_AS_IMPLICIT_KEY: "a line is indented wrongly, or a value that holds ': ' is not in quotes",
  BLOCK_IN_FLOW: 'a comma or a closing bracket is missing',
  KEY_OVER_1024_CHARS: 'a key is longer than 1024 characters',
  MISSING_CHAR: 'a quote, a bracket, a comma, a colon or a space is missing',
  MULTILINE_IMPLICIT_KEY: "a line is indented wrongly, or a key lacks the ': ' after it",
  TAB_AS_INDENT: 'a line is indented with a tab; YAML takes only spaces',
  UNEXPECTED_TOKEN: 'this text cannot stand here; check the indentation, or put the whole value in quotes',
};

type Step = (this: { indentNext: number }) => Generator<string, unknown>;

/**
 * A lexer that lets the later lines of a quoted string or of brackets have any indentation, as Microsoft's engine
 * does. The library has no option for that, so this wraps two of its private steps.
 */
function createLenientLexer(): Lexer {
  const lexer = new Lexer();
  for (const name of ['parseQuotedScalar', 'parseFlowCollection']) {
    const step = Reflect.get(lexer, name) as Step;
    const lenient: Step = function* () {
      const { indentNext } = this;
      this.indentNext = 0;
      const next = yield* step.call(this);
      this.indentNext = indentNext;
      return next;
    };
    Reflect.set(lexer, name, lenient);
  }
  return lexer;
}

/** The library builds its tree by recursion, so the depth is checked before that. */
function* parseWithinLimits(text: string, lexer: Lexer): Generator<CST.Token> {
  const parser = new Parser();
  let previous = '';
  for (const lexeme of lexer.lex(text)) {
    // Besides the collections, the stack holds the document and the scalar at hand.
    if (parser.stack.length > LIMITS.nesting + 2) throw tooDeep(parser.offset);
    // The library reports this where the string ends, which is often the end of the file.
    if (previous !== CST.SCALAR && /^["']/.test(lexeme) && !lexeme.endsWith(lexeme.charAt(0))) {
      throw new JsonSyntaxError('a string has no closing quote', parser.offset);
    }
    previous = lexeme;
    for (const token of parser.next(lexeme)) {
      yield token;
      if (token.type === 'error') return;
    }
  }
  yield* parser.end();
}

const isEmpty = ({ contents }: Document.Parsed): boolean =>
  contents === null || (isScalar(contents) && contents.range[0] === contents.range[1]);

function composeWith(text: string, lexer: Lexer): Document.Parsed | undefined {
  // Every scalar comes as text, and scalar.ts says what it means.
  const composer = new Composer({ schema: 'failsafe', resolveKnownTags: false, uniqueKeys: false, merge: false });
  let found: Document.Parsed | undefined;
  for (const document of composer.compose(parseWithinLimits(text, lexer), true, text.length)) {
    const [error] = document.errors;
    if (error) throw new JsonSyntaxError(REASONS[error.code] ?? 'this is not valid YAML', error.pos[0]);
    if (isEmpty(document)) continue;
    if (found) throw new JsonSyntaxError('a second YAML document starts here', document.range[0]);
    found = document;
  }
  return found;
}

/** The one document of a text, or `undefined` if there are only comments. */
export function composeDocument(text: string): Document.Parsed | undefined {
  // The library makes an Error for each fault, and millions of stack traces take minutes.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return composeWith(text, new Lexer());
  } catch (strictError) {
    if (!(strictError instanceof JsonSyntaxError) || strictError.pastLimit) throw strictError;
    try {
      return composeWith(text, createLenientLexer());
    } catch {
      // The strict reading knows better where a quote or a bracket was left open.
      throw strictError;
    }
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}
