import { isInteger } from '../../../base/json';
import type { ClassModel, EnumModel, Position, PropertyModel, TypeModel } from '../model';
import { findAttribute, hasSwitch } from '../syntax/attributes';
import type { PropertyOutline } from '../syntax/declarations';
import { readHelp, readPropertyComment, type Help } from '../syntax/help';
import { parseTypeName, shortenName, type TypeName } from '../syntax/type-name';
import { asNumber } from '../syntax/values';
import { readConstraints } from './constraints';
import { readDefault } from './defaults';
import { DICTIONARY_NAMES, LIST_NAMES, PLAIN_KINDS } from './known-types';
import type { Script } from './layout';
import type { Declaration, Scope } from './scope';

export type Warn = (message: string, position: Position) => void;

const helpOf = ({ script, type }: Declaration): Help => readHelp(script.source.text, type.start, type.headEnd);

function describeEnum(declaration: Declaration): EnumModel {
  const { name, attributes, properties } = declaration.type;
  let next: bigint | undefined = 0n;
  const members = properties.map(({ name, initial }) => {
    const given = initial === undefined ? undefined : asNumber(initial);
    const value = initial === undefined ? next : isInteger(given) ? BigInt(given) : undefined;
    next = value === undefined ? undefined : value + 1n;
    return { name, value: value?.toString() };
  });
  return {
    name,
    flags: findAttribute(attributes, 'flags') !== undefined,
    members,
    description: helpOf(declaration).description,
  };
}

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
    const all = classes.flatMap(({ script, type }) => type.properties.map((property) => ({ script, property })));
    const ofInstance = all.filter(({ property }) => !property.isStatic);
    const marked = ofInstance.filter(({ property }) => findAttribute(property.attributes, 'dscproperty'));
    const isResource = findAttribute(declaration.type.attributes, 'dscresource') !== undefined;
    const chosen = marked.length > 0 || isResource ? marked : ofInstance.filter(({ property }) => !property.hidden);
    // A property that is declared again keeps its first place and takes its last declaration.
    const byName = new Map(chosen.map((each) => [each.property.name.toLowerCase(), each]));
    const helps = classes.map(helpOf).reverse();
    const properties = Array.from(byName, ([key, { script, property }]) => {
      const documented = helps.map(({ parameters }) => parameters.get(key)).find(Boolean);
      return this.describeProperty(script, property, documented);
    });
    return {
      name: declaration.type.name,
      properties,
      open: unresolved !== undefined || undefined,
      description: helps[0]?.description,
    };
  }

  private describeProperty(script: Script, property: PropertyOutline, documented?: string): PropertyModel {
    const { name, attributes, start } = property;
    const position = script.source.positionAt(start);
    const type = this.resolve(parseTypeName(property.type), script, position);
    const mark = findAttribute(attributes, 'dscproperty');
    return {
      name,
      type,
      key: hasSwitch(mark, 'key'),
      mandatory: hasSwitch(mark, 'mandatory'),
      readOnly: hasSwitch(mark, 'notconfigurable'),
      defaultJson: readDefault(property.initial, type, this.enums),
      hasDefault: property.initial !== undefined || undefined,
      constraints: readConstraints(attributes),
      description: documented ?? readPropertyComment(script.source.text, start, property.innerComment),
      position,
    };
  }

  private resolve({ name, arguments: given }: TypeName, from: Script, position: Position): TypeModel {
    const declaration = given.length === 0 ? this.scope.find(name, from) : undefined;
    if (declaration) return this.refer(declaration);
    const short = shortenName(name);
    const resolveAt = (index: number): TypeModel => {
      const argument = given[index];
      return argument ? this.resolve(argument, from, position) : { kind: 'any' };
    };
    if (LIST_NAMES.has(short)) return { kind: 'array', item: resolveAt(0) };
    if (short === 'nullable') return { kind: 'nullable', inner: resolveAt(0) };
    if (DICTIONARY_NAMES.has(short) && given.length === 2) return { kind: 'hashtable', value: resolveAt(1) };
    const kind = PLAIN_KINDS.get(short);
    if (kind !== undefined) return { kind };
    if (given.length > 0) return { kind: 'unknown', name };
    const dotnet = this.scope.findDotnet(name, from);
    if (!dotnet) this.warn(`The type [${name}] was not found, so any value is accepted for it.`, position);
    if (!dotnet?.enum) return { kind: 'unknown', name };
    this.enums[dotnet.fullName] = dotnet.enum;
    return { kind: 'enum', name: dotnet.fullName };
  }

  private refer(declaration: Declaration): TypeModel {
    const { name, isEnum } = declaration.type;
    let key = this.keys.get(declaration);
    if (key === undefined) {
      // Two modules may each declare a type of this name.
      const namesakes = [...this.keys.keys()].filter(({ type }) => type.name === name).length;
      key = namesakes === 0 ? name : `${name}-${namesakes + 1}`;
      // It is entered first, because a class may hold instances of itself.
      this.keys.set(declaration, key);
      if (isEnum) this.enums[key] = describeEnum(declaration);
      else this.classes[key] = this.describeClass(declaration);
    }
    return { kind: isEnum ? 'enum' : 'class', name: key };
  }
}
