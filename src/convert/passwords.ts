// Finds the passwords of a node, wherever they stand, and writes a parameter in the place of each.
import { isObject, toObject, type Json, type JsonObject } from '../base/json';
import { isSecure, unwrapSecure } from '../base/secrets';
import { TextSet } from '../base/secrets/search';
import type { CompiledNode } from './compiled';
import { quote, writeConcat, writeText, type Part } from './expressions';
import type { SecureParameter } from './model';
import { Names } from './names';

/** What adapter-scripts/configuration/arguments.ps1 gives a script in place of what it would ask for. */
const STAND_IN = /dscbridge(\d+)(?:(domain\\dscbridge\d+account)|(domain|account|password))/gi;
const SHORTEST_SOUGHT = 4;
/** From this length on, a password is not part of a longer word by chance. */
const UNMISTAKABLE = 8;

const hasStandIn = (text: string): boolean => text.search(STAND_IN) >= 0;

/** A secure value, with the user whose password it is. */
interface Secret {
  readonly text: string;
  readonly user?: string;
}

function readSecret(value: Json): Secret | undefined {
  if (!isObject(value)) return undefined;
  const [user, inner] = value.size === 2 ? [value.get('username'), value.get('password') ?? null] : [undefined, value];
  const text = isSecure(inner) ? unwrapSecure(inner) : undefined;
  return typeof text === 'string' ? { text, user: typeof user === 'string' ? user : undefined } : undefined;
}

function* listSecrets(value: Json): Generator<Secret> {
  const secret = readSecret(value);
  if (secret) yield secret;
  else if (Array.isArray(value) || isObject(value)) for (const item of value.values()) yield* listSecrets(item);
}

function toCamelCase(text: string): string {
  const words =
    text
      .normalize('NFD')
      .replace(/\p{M}/gu, '')
      .match(/[a-z\d]+/gi) ?? [];
  const joined = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('');
  return joined.replace(/^[A-Z]+?(?=[A-Z][a-z]|[^A-Z]|$)/, (head) => head.toLowerCase());
}

/** Where a value stands. */
export interface Use {
  readonly instance: string;
  readonly property: string;
  readonly notes: string[];
}

export class Passwords {
  readonly declarations: JsonObject = new Map();
  readonly secure: SecureParameter[] = [];
  readonly #declared = new Map<string, string>();
  readonly #names = new Names(String);
  readonly #sought = new TextSet();
  readonly #owners = new Map<string, Secret>();

  constructor(private readonly node: CompiledNode) {
    for (const secret of listSecrets([
      ...node.instances.map(({ properties }) => properties),
      ...(node.passwords ?? []),
    ])) {
      const { text, user = '' } = secret;
      // One that its user's name gives away is no secret, and would be found wherever that name stands.
      if (text.length < SHORTEST_SOUGHT || hasStandIn(text) || user.includes(text) || this.#owners.get(text)?.user)
        continue;
      this.#owners.set(text, secret);
      this.#sought.add(text);
    }
  }

  /** A name is shown in every result, so it holds no secret and no expression. */
  readonly cleanName = (name: string): string =>
    this.#split(name, {
      password: () => 'password',
      standIn: (index) => this.node.prompts?.[index]?.name ?? 'credential',
    }).join('');

  write(value: Json, use: Use): Json {
    if (typeof value === 'string') return this.#writeText(value, use);
    if (Array.isArray(value)) return value.map((item) => this.write(item, use));
    if (!isObject(value)) return value;
    const secret = readSecret(value);
    if (secret) return this.#writeSecret(secret, use);
    return new Map([...value].map(([key, item]) => [key, this.write(item, use)]));
  }

  #writeSecret(secret: Secret, use: Use): Json {
    const { text, user } = secret;
    const [, index] = /^dscbridge(\d+)password$/.exec(text) ?? [];
    if (index !== undefined && user === `dscbridge${index}domain\\dscbridge${index}account`) {
      return `[${this.#askFor(Number(index), 'whole')}]`;
    }
    const password = hasStandIn(text)
      ? this.#writeText(text, { ...use, notes: [] })
      : `[${this.#keep(user === undefined ? (this.#owners.get(text) ?? secret) : secret, use)}]`;
    if (user === undefined) return password;
    return toObject({ username: hasStandIn(user) ? this.#writeText(user, use) : writeText(user), password });
  }

  #writeText(text: string, use: Use): string {
    const parts = this.#split<Part>(text, {
      password: (secret) => ({ code: this.#keep(secret, use) }),
      standIn: (index, part) => ({ code: this.#askFor(index, part) }),
    });
    const names = parts.flatMap((part) => (typeof part === 'string' ? [] : (/'(\w+)'/.exec(part.code)?.[1] ?? [])));
    for (const name of new Set(names)) {
      use.notes.push(`${use.property} is made from the parameter ${name}, which Microsoft's engine may refuse there.`);
    }
    return writeConcat(parts);
  }

  #split<Piece>(
    text: string,
    replace: { password(secret: Secret): Piece; standIn(index: number, part: string): Piece },
  ): (string | Piece)[] {
    const found: [start: number, end: number, make: () => Piece][] = [];
    for (const [start, end] of this.#sought.size > 0 ? this.#sought.findIn(text) : []) {
      const secret = this.#owners.get(text.slice(start, end));
      const isInWord = /[a-z\d]/i.test(text.charAt(start - 1) + text.charAt(end));
      if (secret && (end - start >= UNMISTAKABLE || !isInWord))
        found.push([start, end, () => replace.password(secret)]);
    }
    for (const { 0: match, 1: number, 3: part = 'username', index } of this.node.prompts
      ? text.matchAll(STAND_IN)
      : []) {
      found.push([index, index + match.length, () => replace.standIn(Number(number), part.toLowerCase())]);
    }
    const pieces: (string | Piece)[] = [];
    let done = 0;
    for (const [start, end, make] of found.sort(([a], [b]) => a - b)) {
      if (start < done) continue;
      pieces.push(text.slice(done, start), make());
      done = end;
    }
    return [...pieces, text.slice(done)];
  }

  /** The expression for a password that the source holds. */
  #keep({ text, user }: Secret, use: Use): string {
    const account = user === undefined ? undefined : this.cleanName(user);
    const stem = account?.replace(/^.*\\|@.*$/g, '') ?? `${use.instance} ${use.property}`;
    // A name that spelt the password would give it away.
    const wanted = account === undefined ? stem : `${stem.includes(text) ? '' : stem} password`;
    const description = account ? `The password of ${account}` : `${use.property} of ${use.instance}`;
    const secure = { value: text, isEncrypted: this.node.encrypted?.has(text) };
    return this.#declare(JSON.stringify([user, text]), wanted, { type: 'secureString', description }, secure);
  }

  /** The expression for a part of what the script would have asked for. */
  #askFor(index: number, part: string): string {
    const name = this.node.prompts?.[index]?.name ?? 'credential';
    if (part === 'domain' || part === 'account') {
      const description = `The ${part} of ${name}: what stands ${part === 'domain' ? 'before' : 'after'} its backslash`;
      return this.#declare(`${index} ${part}`, `${name} ${part}`, { type: 'string', description });
    }
    if (this.node.prompts?.[index]?.userName) {
      const wanted = /password$/i.test(name) ? name : `${name} password`;
      return this.#declare(`${index}`, wanted, { type: 'secureString', description: `The password for ${name}` }, {});
    }
    const description = `${name}, as an object with a username and a password`;
    const whole = this.#declare(`${index}`, name, { type: 'secureObject', description }, {});
    return part === 'whole' ? whole : `${whole}.${part}`;
  }

  #declare(
    key: string,
    wanted: string,
    declaration: Readonly<Record<'type' | 'description', string>>,
    secure?: Omit<SecureParameter, 'name'>,
  ): string {
    let name = this.#declared.get(key);
    if (name === undefined) {
      name = this.#names.claim(toCamelCase(wanted) || 'password');
      this.#declared.set(key, name);
      this.declarations.set(name, toObject(declaration));
      if (secure) this.secure.push({ name, ...secure });
    }
    return `parameters(${quote(name)})`;
  }
}
