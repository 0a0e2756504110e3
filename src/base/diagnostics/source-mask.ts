// A diagnostic shows a line of a file before anyone knows which values are secrets, so names must tell. A mask keeps
// the length of what it hides, so that a column still points at the right place.

/** How much of a line may be secret. */
export const Secrecy = {
  /** What follows a key that sounds like a secret. */
  byKey: 0,
  values: 1,
  /** It lies within a secret string, where what looks like a key is none. */
  all: 2,
} as const;

const SECRET_WORD = 'pas+w[or]{0,2}d?|pass(?:phrase|code)|pwd|secret|token|secure(?:String|Object)|cred(?:ential)?';
const SECRET_FIELD =
  'key|pass|(?<![a-z])(?:pw|pin)|connectionString|authorization|defaultValue|allowedValues|parametersContent';
/** Between quotes within a JSON string, as in a script or an included document, a quote has a backslash. */
const SECRET_KEY = new RegExp(`(?:(?:${SECRET_WORD})[\\w-]{0,40}|${SECRET_FIELD})\\\\?["']?\\s{0,40}[:=]`, 'gi');
const URL_PASSWORD = /(?<=:\/\/[^\s/:@]{1,200}:)[^\s/@]+(?=@)/g;

const KEY = String.raw`(?:"[^"\\]*"\s*:|(?:'[^']*'|[\w$.-]+):(?=\s|$))`;
const LEADING_KEY = new RegExp(String.raw`^[\s-]*(?:(?<=^|\s)${KEY}\s*)?`);
const QUOTED = String.raw`"(?:[^"\\]|\\.)*"?|'(?:[^']|'')*'?`;
const FLOW_TOKEN = new RegExp(String.raw`((?<=[{,]\s{0,40})${KEY})|${QUOTED}|[^\s,[\]{}]+`, 'g');
const JSON_TOKEN = /"(?:[^"\\]|\\.)*"|[[\]{}]|[^\s,[\]{}]+/g;
/** The parts of an expression that name a secret without holding it. */
const HARMLESS_CODE = /((?:parameters|variables|secret|envvar)\('+[\w.-]+'+\)|(?<=[[(,]\s?)[\w.]+\(|[\s()[\],"'])|./g;

const hide = (text: string): string => text.replace(/\S.*/s, (shown) => '*'.repeat(shown.length));

const hideUnlessKept = (match: string, kept: string | undefined): string => kept ?? hide(match);

function maskValue(value: string): string {
  if (/^\s*["']?\[[\w.]+\(.*\]["']?,?\s*$/.test(value)) return value.replace(HARMLESS_CODE, hideUnlessKept);
  return /^\s*[{[]/.test(value) ? value.replace(FLOW_TOKEN, hideUnlessKept) : hide(value);
}

/** Where the JSON value at `start` ends. Of anything else, only the end of the line is sure. */
function findValueEnd(line: string, start: number): number {
  if (!/^\s*[{[].*"\s*:$/.test(line.slice(0, start)) || line[start - 3] === '\\') return line.length;
  let depth = 0;
  for (const { 0: token, index } of line.slice(start).matchAll(JSON_TOKEN)) {
    if (!/^(".*"|[[\]{}]|[-+.\d]+|true|false|null|:)$/s.test(token.replace(/^:(?=.)/, ''))) break;
    depth += Number('[{'.includes(token)) - Number(']}'.includes(token));
    if (depth <= 0) return start + index + token.length;
  }
  return line.length;
}

function maskByKey(line: string, isSound: boolean): string {
  let shown = '';
  for (const { 0: key, index } of line.matchAll(SECRET_KEY)) {
    const start = index + key.length;
    if (index < shown.length) continue;
    const end = isSound ? findValueEnd(line, start) : line.length;
    shown += line.slice(shown.length, start) + maskValue(line.slice(start, end));
  }
  return (shown + line.slice(shown.length)).replace(URL_PASSWORD, hide);
}

/** The line with what may be a secret masked. `isSound` says that the file parses, so that its quotes can be trusted. */
export function maskLine(line: string, secrecy: number, isSound: boolean): string {
  if (secrecy === Secrecy.byKey) return maskByKey(line, isSound);
  if (secrecy === Secrecy.all) return hide(line);
  const [key = ''] = LEADING_KEY.exec(line) ?? [];
  return key + maskValue(line.slice(key.length));
}

/** A parameter that is named `password` has a declaration under it, which is no secret. */
const DECLARATION = /^\s*"?(type|description|(min|max)(Length|Value))"?: /;

/** The secrecy of each line, which it inherits from the less indented lines above it. */
export function classifyLines(count: number, read: (index: number) => string, sensitive: boolean): Uint8Array {
  const secrecies = new Uint8Array(count);
  const outermost = sensitive ? Secrecy.values : Secrecy.byKey;
  const open: { indent: number; passesOn: number }[] = [];
  // A line that has lost its indentation may still belong to the secret before it.
  let before: number = outermost;
  for (let index = 0; index < count; index++) {
    const line = read(index);
    if (line.trim() === '') continue;
    const [key = ''] = LEADING_KEY.exec(line) ?? [];
    const indent = line.search(/[^\s-]|$/);
    const hasKey = key.length > indent;
    if (hasKey || !line.trimStart().startsWith('#')) while ((open.at(-1)?.indent ?? -1) >= indent) open.pop();
    const inherited = Math.max(open.at(-1)?.passesOn ?? outermost, hasKey ? outermost : before);
    secrecies[index] = !sensitive && inherited === Secrecy.values && DECLARATION.test(line) ? Secrecy.byKey : inherited;
    const isSecret = inherited !== Secrecy.byKey || line.search(SECRET_KEY) >= 0;
    const startsText = hasKey && /^[^{[#&]|^&\S* [|>]/.test(line.slice(key.length));
    before = Math.max(inherited, isSecret ? (startsText ? Secrecy.all : Secrecy.values) : Secrecy.byKey);
    open.push({ indent, passesOn: before });
    if (/^\s*[\]}]/.test(line)) before = outermost;
  }
  return secrecies;
}
