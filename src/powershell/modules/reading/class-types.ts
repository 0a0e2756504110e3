import type { EnumMemberSyntax, PropertySyntax, TypeName } from '../../session/protocol';
import type { ClassModel, EnumModel, Position, PropertyModel, TypeModel } from '../model';
import type { Script } from './layout';
import { DICTIONARY_NAMES, LIST_NAMES, PLAIN_KINDS, readDefault, shortenName, toConstraints } from './properties';
import type { Declaration, Scope } from './scope';

export type Warn = (message: string, position: Position) => void;

const toEnum = (name: string, flags: boolean, members: readonly EnumMemberSyntax[]): EnumModel => ({
  name,
  flags,
  members: members.map((member) => ({ name: member.name, value: member.value || undefined })),
});

/** Describes one resource's class, and gathers the enums and classes that its properties use. */
export class ClassTypes {
  readonly enums: Record<string, EnumModel> = {};
  readonly classes: Record<string, ClassModel> = {};
  private readonly keys = new Map<Declaration, string>();

  constructor(
    private readonly scope: Scope,
    private readonly warn: Warn,
  ) {}

  describeClass(declaration: Declaration): ClassModel {
    const { classes, unresolved } = this.scope.traceLineage(declaration);
    const [first = declaration] = classes;
    if (unresolved !== undefined) {
      const message = `The base class [${unresolved}] of ${first.type.name} was not found, so any property is accepted.`;
      this.warn(message, first.script.source.positionAt(first.type.start));
    }
    const all = classes.flatMap((owner) => owner.type.properties.map((property) => ({ owner, property })));
    const ofInstance = all.filter(({ property }) => !property.isStatic);
    const marked = ofInstance.filter(({ property }) => property.dscMarks);
    const { isResource } = declaration.type;
    const chosen = marked.length > 0 || isResource ? marked : ofInstance.filter(({ property }) => !property.isHidden);
    // A property that is declared again keeps its first place and takes its last declaration.
    const byName = new Map(chosen.map((each) => [each.property.name.toLowerCase(), each]));
    const helps = classes.map(({ help, type }) => help.ofType(type)).reverse();
    const properties = Array.from(byName, ([key, { owner, property }]) => {
      const documented = helps.map(({ parameters }) => parameters.get(key)).find(Boolean);
      const described = this.describeProperty(owner, property, documented);
      const isConstructed = classes.some(({ type }) => type.constructed.some((name) => name.toLowerCase() === key));
      return isConstructed ? { ...described, defaultJson: undefined, hasDefault: true } : described;
    });
    return {
      name: declaration.type.name,
      properties,
      open: unresolved !== undefined || undefined,
      description: helps[0]?.description,
    };
  }

  private describeProperty(
    { script, help }: Declaration,
    property: PropertySyntax,
    documented?: string,
  ): PropertyModel {
    const { name, start, dscMarks = [] } = property;
    const position = script.source.positionAt(start);
    const type = this.resolve(property.type, script, position);
    const marks = dscMarks.map((mark) => mark.toLowerCase());
    return {
      name,
      type,
      key: marks.includes('key'),
      mandatory: marks.includes('mandatory'),
      readOnly: marks.includes('notconfigurable'),
      defaultJson: readDefault(script.source, property.default, type, this.enums),
      hasDefault: property.default !== undefined || undefined,
      constraints: toConstraints(property.validation),
      description: documented ?? help.ofProperty(property),
      position,
    };
  }

  private resolve(type: TypeName | undefined, from: Script, position: Position): TypeModel {
    if (!type) return { kind: 'any' };
    const { name, arguments: given = [] } = type;
    const declaration = given.length === 0 ? this.scope.find(name, from) : undefined;
    if (declaration) return this.refer(declaration);
    const short = shortenName(name);
    const resolveAt = (index: number): TypeModel => this.resolve(given[index], from, position);
    if (LIST_NAMES.has(short)) return { kind: 'array', item: resolveAt(0) };
    if (short === 'nullable') return { kind: 'nullable', inner: resolveAt(0) };
    if (DICTIONARY_NAMES.has(short) && given.length === 2) return { kind: 'hashtable', value: resolveAt(1) };
    const kind = PLAIN_KINDS.get(short);
    if (kind !== undefined) return { kind };
    if (given.length > 0) return { kind: 'unknown', name };
    const dotnet = this.scope.findDotnet(name, from);
    if (!dotnet) this.warn(`The type [${name}] was not found, so any value is accepted for it.`, position);
    if (!dotnet?.enumMembers) return { kind: 'unknown', name };
    this.enums[dotnet.fullName] = toEnum(dotnet.fullName, dotnet.isFlags === true, dotnet.enumMembers);
    return { kind: 'enum', name: dotnet.fullName };
  }

  private refer(declaration: Declaration): TypeModel {
    const { name, isFlags, enumMembers } = declaration.type;
    let key = this.keys.get(declaration);
    if (key === undefined) {
      // Two modules may each declare a type of this name.
      const namesakes = [...this.keys.keys()].filter(({ type }) => type.name === name).length;
      key = namesakes === 0 ? name : `${name}-${namesakes + 1}`;
      // It is entered first, because a class may hold instances of itself.
      this.keys.set(declaration, key);
      const { description } = declaration.help.ofType(declaration.type);
      if (enumMembers) this.enums[key] = { ...toEnum(name, isFlags, enumMembers), description };
      else this.classes[key] = this.describeClass(declaration);
    }
    return { kind: enumMembers ? 'enum' : 'class', name: key };
  }
}
