import type { TypeOutline } from '../syntax/declarations';
import { toText } from '../syntax/values';
import type { DotnetType, DotnetTypes } from './dotnet-types';
import type { Script } from './layout';
import type { Outline } from './outline';

export interface Declaration {
  readonly script: Script;
  readonly type: TypeOutline;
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

  constructor(
    outlines: ReadonlyMap<Script, Outline | undefined>,
    /** Every script that was loaded. What a start-up script declares is visible without a `using`. */
    private readonly scripts: readonly Script[],
    private readonly dotnet: DotnetTypes,
  ) {
    for (const script of scripts) {
      const types = outlines.get(script)?.types ?? [];
      this.declared.set(script, new Map(types.map((type) => [type.name.toLowerCase(), { script, type }])));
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

  findDotnet(name: string, from: Script): DotnetType | undefined {
    const namespaces = from.usings.flatMap(({ kind, target }) => (kind === 'namespace' ? (toText(target) ?? []) : []));
    return this.dotnet.find(name, namespaces);
  }

  traceLineage(declaration: Declaration): Lineage {
    const classes = [declaration];
    for (let { script, type } = declaration; ;) {
      const name = type.base;
      if (name === undefined) return { classes };
      const base = this.find(name, script);
      if (!base) {
        // A generic type, such as IEquatable[T], can only be one of .NET.
        return name.endsWith('[') || this.findDotnet(name, script) ? { classes } : { classes, unresolved: name };
      }
      if (classes.includes(base)) return { classes };
      classes.unshift(base);
      ({ script, type } = base);
    }
  }
}
