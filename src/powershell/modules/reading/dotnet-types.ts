import type { Context } from '../../../base/context';
import type { Session } from '../../session/session-types';
import type { EnumModel } from '../model';

// What adapter-scripts/describe-types.ps1 gives.
type RawType = null | [fullName: string] | [fullName: string, flags: boolean, names: string[], values: string[]];

export interface DotnetType {
  readonly fullName: string;
  readonly enum?: EnumModel;
}

function readType(raw: RawType): DotnetType | undefined {
  if (raw === null || raw.length === 1) return raw ? { fullName: raw[0] } : undefined;
  const [fullName, flags, names, values] = raw;
  return { fullName, enum: { name: fullName, flags, members: names.map((name, i) => ({ name, value: values[i] })) } };
}

/** Types that no script declares. Building a model notes them; once pwsh has been asked, a second build has them. */
export class DotnetTypes {
  private readonly known = new Map<string, DotnetType | undefined>();
  private readonly wanted = new Map<string, readonly string[]>();

  find(name: string, namespaces: readonly string[]): DotnetType | undefined {
    // Anything else could name an assembly, which looking it up would load.
    if (!/^[\w.+]+$/.test(name)) return undefined;
    const fullNames = [name, ...namespaces.map((namespace) => `${namespace}.${name}`)];
    const key = fullNames.join();
    if (!this.known.has(key)) this.wanted.set(key, fullNames);
    return this.known.get(key);
  }

  /** Tells whether there was anything to ask. */
  async fetch(context: Context, session: Session): Promise<boolean> {
    if (this.wanted.size === 0) return false;
    const reply = await session.call(context, { script: 'describe-types', payload: [...this.wanted.values()] });
    const answers = JSON.parse(reply) as RawType[];
    [...this.wanted.keys()].forEach((key, i) => this.known.set(key, readType(answers[i] ?? null)));
    this.wanted.clear();
    return true;
  }
}
