export interface Help {
  readonly description?: string;
  /** By name in lower case. */
  readonly parameters: ReadonlyMap<string, string>;
}

const KEYWORD =
  /^[ \t]*\.(SYNOPSIS|DESCRIPTION|PARAMETER|EXAMPLE|INPUTS|OUTPUTS|NOTES|LINK|COMPONENT|ROLE|FUNCTIONALITY)\b[ \t]*(.*)$/gim;
/** A line of a comment that speaks to tools or only rules a line. */
const NOT_PROSE = /^\s*((end)?region\b|requires\s+-|[#=*_-]{3,}\s*$)/i;
const LINE_BREAK = /\r\n?|\n/;

const stripMarks = (comment: string): string =>
  comment.startsWith('<#') ? comment.slice(2, -2) : comment.replace(/^[ \t]*#+/gm, '');

function findLineStart(text: string, offset: number): number {
  let start = offset;
  while (start > 0 && !'\r\n'.includes(text.charAt(start - 1))) start--;
  return start;
}

/** The comments that stand on lines of their own above `offset`, nearest first, with the blank lines after each. */
function* findCommentsAbove(text: string, offset: number): Generator<{ body: string; blankLines: number }> {
  for (let next = offset; ;) {
    let end = next;
    while (end > 0 && /\s/.test(text.charAt(end - 1))) end--;
    const isBlock = text.endsWith('#>', end);
    const opening = isBlock ? text.lastIndexOf('<#', end - 2) : end;
    let start = findLineStart(text, opening);
    if (isBlock ? opening < 0 || text.slice(start, opening).trim() : !/^\s*#/.test(text.slice(start, end))) return;
    while (!isBlock && start > 0) {
      const previous = findLineStart(text, start - (text.endsWith('\r\n', start) ? 2 : 1));
      if (!/^[ \t]*#(?!>)/.test(text.slice(previous, start))) break;
      start = previous;
    }
    yield {
      body: stripMarks(text.slice(start, end).trim()),
      blankLines: text.slice(end, next).split(LINE_BREAK).length - 2,
    };
    next = start;
  }
}

/** Joins the lines of each paragraph, so that neither the width of the source nor its line ends show. */
function reflow(text: string): string | undefined {
  const lines = text.split(LINE_BREAK).filter((line) => !NOT_PROSE.test(line));
  const trimmed = lines
    .map((line) => line.trim())
    .join('\n')
    .trim();
  return trimmed.replace(/\n{2,}/g, '\n\n').replace(/(?<!\n)\n(?!\n|[*-] )/g, ' ') || undefined;
}

function parseHelp(comment: string): Help | undefined {
  const marks = [...comment.matchAll(KEYWORD)];
  if (marks.length === 0) return undefined;
  const sections = new Map<string, string | undefined>();
  const parameters = new Map<string, string>();
  marks.forEach(({ 0: line, 1: keyword = '', 2: rest = '', index }, i) => {
    const body = comment.slice(index + line.length, marks[i + 1]?.index);
    if (keyword.toUpperCase() !== 'PARAMETER') sections.set(keyword.toUpperCase(), reflow(rest + body));
    else parameters.set(rest.trim().toLowerCase(), reflow(body) ?? '');
  });
  return { description: sections.get('SYNOPSIS') ?? sections.get('DESCRIPTION'), parameters };
}

/** The comment straight above a member. Help that names parameters is that of the class around it. */
function readCommentAbove(text: string, offset: number): string | undefined {
  for (const { body, blankLines } of findCommentsAbove(text, offset)) {
    if (blankLines > 0) break;
    const help = parseHelp(body);
    return help ? (help.parameters.size > 0 ? undefined : help.description) : reflow(body);
  }
  return undefined;
}

/** The comment above a property, or else the one between its attributes and its name. */
export const readPropertyComment = (text: string, start: number, inner: string): string | undefined =>
  readCommentAbove(text, start) ?? reflow(stripMarks(inner));

/** Comment-based help above a declaration or between its `start` and its first member, or else a plain comment. */
export function readHelp(text: string, start: number, firstMember: number): Help {
  for (const { body, blankLines } of findCommentsAbove(text, start)) {
    // PowerShell's own rule: help that stands further off is about the file.
    if (blankLines > 1) break;
    const help = parseHelp(body);
    if (help) return help;
  }
  const inner = text.slice(start, firstMember).match(/<#[^]*?#>|(?:^[ \t]*#.*(?:\r\n?|\n))+/gm) ?? [];
  const help = inner.map((comment) => parseHelp(stripMarks(comment.trim()))).find(Boolean);
  return help ?? { description: readCommentAbove(text, start), parameters: new Map() };
}
