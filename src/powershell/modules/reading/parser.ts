import type { Context } from '../../../base/context';
import { toWellFormed } from '../../../base/text/decode';
import type { DotnetType, FileToRead, Syntaxes } from '../../session/protocol';
import type { Session } from '../../session/session';
import { CallError } from '../../session/streams';
import type { SourceFile } from './source-file';

/** pwsh reads a Windows-1252 file as broken UTF-8, so its curly quotes and dashes are no syntax. */
const LEGACY_MARKS = /[\u2013\u2014\u2018-\u201e]/g;
/** They go to the parser as characters of the private use area, and come back as they were. */
const HIDDEN_MARKS = /[\ue013\ue014\ue018-\ue01e]/g;

const shift = (text: string, marks: RegExp, by: number): string =>
  text.replace(marks, (mark) => String.fromCharCode(mark.charCodeAt(0) + by));

type Syntax = Syntaxes[keyof Syntaxes];

interface Waiting {
  readonly request: FileToRead;
  resolve(syntax: Syntax): void;
  reject(error: unknown): void;
}

/** PowerShell's own parser. A file that several modules share is sent to it once. */
export class Parser {
  private readonly known = new Map<string, Promise<Syntax>>();
  /** The files that have no answer yet, in the order in which pwsh gets them. */
  private readonly waiting: Waiting[] = [];

  constructor(
    private readonly context: Context,
    private readonly session: Session,
  ) {}

  read<Form extends keyof Syntaxes>(form: Form, source: SourceFile): Promise<Syntaxes[Form]> {
    const { file, fingerprint, legacy } = source;
    const text = toWellFormed(source.text);
    const askLegacy = async (): Promise<Syntax> => {
      const syntax = await this.ask({ form, file, text: shift(text, LEGACY_MARKS, 0xc000) });
      return JSON.parse(shift(JSON.stringify(syntax), HIDDEN_MARKS, -0xc000)) as Syntax;
    };
    const key = `${form} ${fingerprint} ${file}`;
    const syntax = this.known.get(key) ?? (legacy ? askLegacy() : this.ask({ form, file, text }));
    this.known.set(key, syntax);
    return syntax as Promise<Syntaxes[Form]>;
  }

  /** For each pattern, the names that it matches. */
  async matchWildcards(patterns: readonly string[], names: readonly string[]): Promise<(readonly string[])[]> {
    if (patterns.some((pattern) => pattern !== '*' && /[*?[`]/.test(pattern))) {
      return this.session.call(this.context, { kind: 'matchWildcards', patterns, names });
    }
    return patterns.map((pattern) => names.filter((name) => ['*', name.toLowerCase()].includes(pattern.toLowerCase())));
  }

  /** For each list of full names, the type of .NET that has one of them. */
  findTypes(candidates: readonly (readonly string[])[]): Promise<(DotnetType | null)[]> {
    return this.session.call(this.context, { kind: 'findTypes', candidates });
  }

  private ask(request: FileToRead): Promise<Syntax> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ request, resolve, reject });
      // Where others wait already, their sending goes on to this one.
      if (this.waiting.length === 1) void this.sendWaiting();
    });
  }

  /** All that has gathered goes in one request, so that pwsh reads on while we use its answers. */
  private async sendWaiting(): Promise<void> {
    const onPart = (syntax: Syntax): void => this.waiting.shift()?.resolve(syntax);
    while (this.waiting.length > 0) {
      const files = this.waiting.map(({ request }) => request);
      try {
        onPart(await this.session.call(this.context, { kind: 'readFiles', files }, { onPart }));
      } catch (error) {
        // Where pwsh failed on a file, those after it are sent again.
        const failed = this.waiting.splice(0, error instanceof CallError ? 1 : Infinity);
        for (const each of failed) each.reject(error);
      }
    }
  }
}
