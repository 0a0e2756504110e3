import type { DotnetType, TypeSyntax } from '../../session/protocol';
import { ScriptHelp } from './help';
import type { Script } from './layout';
import type { Parser } from './parser';

export interface Declaration {
  readonly script: Script;
  readonly type: TypeSyntax;
  /** That of its script. */
  readonly help: ScriptHelp;
}

/** A class and its bases. */
export interface Lineage {
  /** The most distant base first. */
  readonly classes: readonly Declaration[];
  /** The base of that one, where it has one that is nowhere to be found. */
  readonly unresolved?: string;
}

/** Finds what the name of a type means in a script of one module. */
export class Scope {
  private readonly declared = new Map<Script, Map<string, Declaration>>();
  private readonly dotnet = new Map<string, { readonly fullNames: string[]; type?: DotnetType }>();

  constructor(
    /** Every script that was loaded. What a start-up script declares is visible without a `using`. */
    private readonly scripts: readonly Script[],
    private readonly parser: Parser,
  ) {
    for (const script of scripts) {
      const { types, comments } = script.syntax;
      const help = new ScriptHelp(script.source.text, comments);
      this.declared.set(script, new Map(types.map((type) => [type.name.toLowerCase(), { script, type, help }])));
    }
  }

  listDeclarations(script: Script): Declaration[] {
    return [...(this.declared.get(script)?.values() ?? [])];
  }

  private findIn(scripts: readonly Script[], name: string): Declaration | undefined {
    for (const script of scripts) {
      const found = this.declared.get(script)?.get(name.toLowerCase());
      if (found) return found;
    }
    return undefined;
  }

  find(name: string, from: Script): Declaration | undefined {
    const dot = name.lastIndexOf('.');
    if (dot < 0) return this.findIn([from, ...from.used.toReversed()], name) ?? this.findIn(this.scripts, name);
    // `[Module.Type]` picks among the modules of `using module`.
    const prefix = name.slice(0, dot).toLowerCase();
    const isOfModule = ({ source }: Script): boolean =>
      source.file
        .toLowerCase()
        .replace(/\.psm1$/, '')
        .split(/[\\/]/)
        .includes(prefix);
    return this.findIn(from.used.filter(isOfModule), name.slice(dot + 1));
  }

  /** A type that no script declares. One that has not been fetched yet is noted for `fetchDotnetTypes`. */
  findDotnet(name: string, from: Script): DotnetType | undefined {
    // Anything else could name an assembly, which looking it up would load.
    if (!/^[\w.+]+$/.test(name)) return undefined;
    const fullNames = [name, ...from.syntax.namespaces.map((namespace) => `${namespace}.${name}`)];
    const entry = this.dotnet.get(fullNames.join()) ?? { fullNames };
    this.dotnet.set(fullNames.join(), entry);
    return entry.type;
  }

  /** Tells whether any was found. */
  async fetchDotnetTypes(): Promise<boolean> {
    const wanted = [...this.dotnet.values()];
    const found = wanted.length > 0 ? await this.parser.findTypes(wanted.map(({ fullNames }) => fullNames)) : [];
    wanted.forEach((entry, i) => (entry.type = found[i] ?? undefined));
    return found.some(Boolean);
  }

  traceLineage(declaration: Declaration): Lineage {
    const classes = [declaration];
    for (let { script, type } = declaration; ;) {
      // A generic type, such as IEquatable[T], can only be one of .NET.
      if (!type.base || type.base.arguments) return { classes };
      const { name } = type.base;
      const base = this.find(name, script);
      if (!base) return this.findDotnet(name, script) ? { classes } : { classes, unresolved: name };
      if (classes.includes(base)) return { classes };
      classes.unshift(base);
      ({ script, type } = base);
    }
  }
}
