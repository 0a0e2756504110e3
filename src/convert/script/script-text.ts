// The text of a script block. As under Microsoft's compiler, a line at its top gives each `$using:` variable its value.
import { isObject, type Json, type JsonObject } from '../../base/json';
import { wrapSecure } from '../../base/secrets';

/** PowerShell takes typographic quotes for plain ones. */
const quote = (text: string): string => `'${text.replace(/['\u2018-\u201b]/g, '$&$&')}'`;

function removeMargin(text: string): string {
  const lines = text.split('\n');
  const margins = lines.flatMap((line) => (line.trim() === '' ? [] : line.search(/\S/)));
  const margin = margins.reduce((least, each) => Math.min(least, each), Infinity);
  return lines.map((line) => line.slice(margin).trimEnd()).join('\n');
}

export class ScriptWriter {
  /** The secrets that the scripts of one instance use. They stay data, and never become a script's text. */
  readonly variables: JsonObject = new Map();

  constructor(private readonly holdsSecret: (text: string) => boolean) {}

  /** `block` is as adapter-scripts/configuration/values.ps1 writes it. */
  write(block: JsonObject): string {
    const [script, variables] = [block.get('script'), block.get('variables')];
    const body = (typeof script === 'string' ? script : '').replace(/\r\n?/g, '\n').replace(/^\s*\n/, '');
    const lines = [...(isObject(variables) ? variables : [])].map(
      ([name, value]) => `${/^\w+$/.test(name) ? `$${name}` : `\${${name}}`} = ${this.#writeValue(value)}`,
    );
    return [...lines, (block.get('isIndentable') === true ? removeMargin(body) : body).trim()].join('\n');
  }

  #keep(secret: string): string {
    const known = [...this.variables].find(([, value]) => isObject(value) && value.get('secureString') === secret);
    const name = known?.[0] ?? `UsedSecret${this.variables.size + 1}`;
    this.variables.set(name, wrapSecure(secret));
    return `$${name}`;
  }

  #writeValue(value: Json): string {
    if (value === null || typeof value === 'boolean') return `$${String(value)}`;
    if (typeof value === 'string') return this.holdsSecret(value) ? this.#keep(value) : quote(value);
    if (Array.isArray(value)) {
      const items = value.map((item) => this.#writeValue(item));
      return `@(${value.length === 1 && Array.isArray(value[0]) ? ', ' : ''}${items.join(', ')})`;
    }
    if (!isObject(value)) return String(value);
    const [secret, user, xml] = ['secret', 'userName', 'xml'].map((key) => value.get(key));
    if (typeof secret === 'string') {
      const secure = `(ConvertTo-SecureString ${this.#keep(secret)} -AsPlainText -Force)`;
      return user === undefined ? secure : `([pscredential]::new(${this.#writeValue(user)}, ${secure}))`;
    }
    if (typeof xml === 'string') {
      // Outside Windows, a secure string is serialized with no key.
      const text = /<SS[ >]/.test(xml) ? this.#keep(xml) : this.#writeValue(xml.replace(/\r\n/g, '\n'));
      return `([Management.Automation.PSSerializer]::Deserialize(${text}))`;
    }
    const table = value.get('map') ?? value.get('record');
    const pairs = [...(isObject(table) ? table : [])].map(
      ([key, item]) => `${/^[a-z_]\w*$/i.test(key) ? key : quote(key)} = ${this.#writeValue(item)}`,
    );
    return `${value.has('record') ? '[pscustomobject] ' : ''}@{ ${pairs.join('; ')} }`;
  }
}
