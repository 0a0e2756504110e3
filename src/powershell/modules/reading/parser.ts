import type { Context } from '../../../base/context';
import type { DotnetType, ManifestSyntax, ScriptSyntax } from '../../session/protocol';
import type { Session } from '../../session/session';
import type { SourceFile } from './source-file';

/** pwsh reads a Windows-1252 file as broken UTF-8, so its curly quotes and dashes are no syntax. */
const LEGACY_MARKS = /[\u2013\u2014\u2018-\u201e]/g;
/** They go to the parser as characters of the private use area, and come back as they were. */
const HIDDEN_MARKS = /[\ue013\ue014\ue018-\ue01e]/g;

const shift = (text: string, marks: RegExp, by: number): string =>
  text.replace(marks, (mark) => String.fromCharCode(mark.charCodeAt(0) + by));

/** PowerShell's own parser. A file that several modules share is sent to it once. */
export class Parser {
  private readonly manifests = new Map<string, Promise<ManifestSyntax>>();
  private readonly scripts = new Map<string, Promise<ScriptSyntax>>();

  constructor(
    private readonly context: Context,
    private readonly session: Session,
  ) {}

  readManifest(source: SourceFile): Promise<ManifestSyntax> {
    const { file } = source;
    return this.parse(this.manifests, source, (text) =>
      this.session.call(this.context, { kind: 'readManifest', file, text }),
    );
  }

  readScript(source: SourceFile): Promise<ScriptSyntax> {
    return this.parse(this.scripts, source, (text) => this.session.call(this.context, { kind: 'readScript', text }));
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

  private parse<T>(known: Map<string, Promise<T>>, source: SourceFile, ask: (text: string) => Promise<T>): Promise<T> {
    // Half of a surrogate pair has no form in UTF-8.
    const text = source.text.replace(/[\ud800-\udfff]/gu, '\ufffd');
    const askLegacy = async (): Promise<T> =>
      JSON.parse(shift(JSON.stringify(await ask(shift(text, LEGACY_MARKS, 0xc000))), HIDDEN_MARKS, -0xc000)) as T;
    const key = `${source.fingerprint} ${source.file}`;
    const syntax = known.get(key) ?? (source.legacy ? askLegacy() : ask(text));
    known.set(key, syntax);
    return syntax;
  }
}
