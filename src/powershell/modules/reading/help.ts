import type { Span, TypeSyntax } from '../../session/protocol';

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

interface Comment extends Span {
  readonly body: string;
  /** No code stands before it on its line. */
  readonly standsAlone: boolean;
}

/** The comments that the parser found, with each run of whole-line comments as one. */
function gatherComments(text: string, spans: readonly Span[]): Comment[] {
  const comments: Comment[] = [];
  for (const { start, end } of spans) {
    const isBlock = text.startsWith('<#', start);
    const body = isBlock ? text.slice(start + 2, end - 2) : text.slice(start, end).replace(/^#+/, '');
    const last = comments.at(-1);
    const follows =
      last?.standsAlone && text[last.start] === '#' && /^(\r\n?|\n)[ \t]*$/.test(text.slice(last.end, start));
    const standsAlone = /(^|[\r\n])[ \t]*$/.test(text.slice(Math.max(0, start - 200), start));
    if (follows && !isBlock) comments[comments.length - 1] = { ...last, end, body: `${last.body}\n${body}` };
    else comments.push({ start, end, body, standsAlone });
  }
  return comments;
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

/** What the comments of one script say of its declarations. */
export class ScriptHelp {
  private readonly comments: readonly Comment[];

  constructor(
    private readonly text: string,
    spans: readonly Span[],
  ) {
    this.comments = gatherComments(text, spans);
  }

  /** The comment above a property, or else those between its attributes and its name. */
  ofProperty(property: Span): string | undefined {
    const inner = this.listWithin(property).filter(({ standsAlone }) => standsAlone);
    return this.readAbove(property.start) ?? reflow(inner.map(({ body }) => body).join('\n'));
  }

  /** Comment-based help above a type or before its first member, or else a plain comment. */
  ofType({ start, headEnd }: TypeSyntax): Help {
    // PowerShell's own rule: help that stands further off is about the file.
    const near = [...this.listAbove(start, 1), ...this.listWithin({ start, end: headEnd })];
    const help = near.map(({ body }) => parseHelp(body)).find(Boolean);
    return help ?? { description: this.readAbove(start), parameters: new Map() };
  }

  private listWithin({ start, end }: Span): Comment[] {
    return this.comments.filter((comment) => comment.start >= start && comment.end <= end);
  }

  /** The comments on lines of their own above `offset`, nearest first, as far as a gap of more than `blankLines`. */
  private listAbove(offset: number, blankLines: number): Comment[] {
    const nearest = this.comments.findLast(({ end }) => end <= offset);
    const gap = this.text.slice(nearest?.end ?? offset, offset);
    if (!nearest?.standsAlone || /\S/.test(gap) || gap.split(LINE_BREAK).length - 2 > blankLines) return [];
    return [nearest, ...this.listAbove(nearest.start, blankLines)];
  }

  /** Help that names parameters is that of the class around a member. */
  private readAbove(offset: number): string | undefined {
    const [comment] = this.listAbove(offset, 0);
    const help = comment && parseHelp(comment.body);
    return help ? (help.parameters.size > 0 ? undefined : help.description) : comment && reflow(comment.body);
  }
}
