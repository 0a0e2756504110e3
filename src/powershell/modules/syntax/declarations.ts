// Reads the heads of declarations, at the places where PowerShell's parser has found them.
import { readAttribute, type Attribute } from './attributes';
import { attempt, DataReader } from './data-reader';
import type { SourceFile } from './source-file';
import { OPAQUE, type Value } from './values';

export interface ParameterOutline {
  readonly name: string;
  readonly type: string;
  readonly initial?: Value;
}

/** A property, or a member of an enum. */
export interface PropertyOutline extends ParameterOutline {
  readonly start: number;
  readonly isStatic: boolean;
  readonly hidden: boolean;
  readonly attributes: readonly Attribute[];
  /** The comments between its attributes and its name. */
  readonly innerComment: string;
}

/** A method or a function. */
export interface RoutineOutline {
  readonly name: string;
  readonly start: number;
  readonly isStatic: boolean;
  readonly returns: string;
  readonly parameters: readonly ParameterOutline[];
  /** It does nothing but throw `NotImplementedException`. */
  readonly isStub: boolean;
}

export interface TypeOutline {
  readonly name: string;
  readonly start: number;
  /** Where its first member starts, or where it ends if it has none. */
  readonly headEnd: number;
  readonly isEnum: boolean;
  readonly attributes: readonly Attribute[];
  /** The first name after the colon, since any others are interfaces. That of a generic type ends in `[`. */
  readonly base?: string;
  readonly properties: readonly PropertyOutline[];
  readonly methods: readonly RoutineOutline[];
}

export type TypePlace = readonly [start: number, end: number, members: readonly number[]];

/** An offset is -1 where there is no such thing. */
export type FunctionPlace = readonly [
  name: string,
  start: number,
  end: number,
  firstStatement: number,
  parameters: readonly (readonly [type: number, name: number])[],
];

const NAME = /[^\s(){}[\]:;=,#<`]+/y;
const VARIABLE = /\$(?:\{([^}]*)\}|([^\s(){}[\];=,#<`]+))/y;

const startsWithStub = (body: string): boolean => /^throw\b[^]*NotImplementedException/i.test(body);

class DeclarationReader extends DataReader {
  static at({ text, legacy }: SourceFile, offset: number): DeclarationReader {
    const reader = new DeclarationReader(text, legacy);
    reader.offset = offset;
    return reader;
  }

  private readName(): string {
    this.skipLines();
    return (this.take(NAME) ?? this.fail('a name'))[0];
  }

  /** What stands between a pair of brackets. */
  readTypeName(): string {
    const start = this.offset + 1;
    let depth = 0;
    do depth += (this.take(/[^[\]]*(?:(\[)|\])/y) ?? this.fail("']'"))[1] ? 1 : -1;
    while (depth > 0);
    return this.text.slice(start, this.offset - 1).trim();
  }

  /** The attributes, type and keywords before a name, which may come in any order. */
  private readPrefix(): { attributes: Attribute[]; keywords: string[]; type?: string } {
    const attributes: Attribute[] = [];
    const keywords: string[] = [];
    let type: string | undefined;
    this.skipLines();
    while (this.sees(/\[|(static|hidden)(?![\w-])/iy)) {
      const keyword = this.take(/\w+/y)?.[0];
      const attribute = keyword === undefined ? readAttribute(this) : undefined;
      if (keyword !== undefined) keywords.push(keyword.toLowerCase());
      else if (attribute) attributes.push(attribute);
      else type = this.readTypeName();
      this.skipLines();
    }
    return { attributes, keywords, type };
  }

  /** The value after `=`, if there is one. Among parameters, a comma ends it. */
  private readInitial(isParameter: boolean): Value | undefined {
    this.skipBlanks();
    if (!this.takeText('=')) return undefined;
    const value = attempt(() => this.readExpression(!isParameter));
    return value !== undefined && this.sees(/[\r\n;,})]/y) ? value : OPAQUE;
  }

  readVariable(type = 'object', isParameter = true): ParameterOutline {
    const [, braced, plain = ''] = this.take(VARIABLE) ?? this.fail('a variable');
    return { name: braced ?? plain, type, initial: this.readInitial(isParameter) };
  }

  private readParameters(): ParameterOutline[] {
    const parameters: ParameterOutline[] = [];
    this.expect('(');
    while (!this.accept(')')) {
      const parameter = this.readVariable(this.readPrefix().type);
      parameters.push(parameter);
      // A method's defaults have no effect, but are allowed.
      if (parameter.initial === OPAQUE) this.take(/(?:[^,()]|\([^()]*\))*/y);
      this.accept(',');
    }
    return parameters;
  }

  readEnumMember(): PropertyOutline {
    const marks = { start: this.offset, isStatic: true, hidden: false, attributes: [], innerComment: '' };
    return { name: this.readName(), type: 'int', initial: this.readInitial(false), ...marks };
  }

  /** `end` is where the next member starts. */
  readMember(end: number): PropertyOutline | RoutineOutline {
    const start = this.offset;
    const { attributes, keywords, type } = this.readPrefix();
    const isStatic = keywords.includes('static');
    if (this.sees(/\$/y)) {
      const innerComment =
        this.text
          .slice(start, this.offset)
          .match(/^[ \t]*#.*$/gm)
          ?.join('\n') ?? '';
      return {
        ...this.readVariable(type, false),
        start,
        isStatic,
        hidden: keywords.includes('hidden'),
        attributes,
        innerComment,
      };
    }
    const name = this.readName();
    this.skipLines();
    const parameters = this.readParameters();
    if (this.accept('{')) this.skipLines();
    return {
      name,
      start,
      isStatic,
      returns: type ?? 'void',
      parameters,
      isStub: startsWithStub(this.text.slice(this.offset, end)),
    };
  }

  readTypeHead(): Pick<TypeOutline, 'name' | 'isEnum' | 'attributes' | 'base'> {
    const { attributes } = this.readPrefix();
    const isEnum = this.readName().toLowerCase() === 'enum';
    const name = this.readName();
    const base = this.accept(':') ? this.readName() + (this.takeText('[') ? '[' : '') : undefined;
    return { name, isEnum, attributes, base };
  }
}

/** What cannot be read lies in a script with a syntax error, which the parser reports. */
export function readType(source: SourceFile, [start, end, starts]: TypePlace): TypeOutline | undefined {
  const head = attempt(() => DeclarationReader.at(source, start).readTypeHead());
  if (!head) return undefined;
  const members = starts.flatMap((offset, i) => {
    const reader = DeclarationReader.at(source, offset);
    return attempt(() => (head.isEnum ? reader.readEnumMember() : reader.readMember(starts[i + 1] ?? end))) ?? [];
  });
  const properties = members.filter((member) => 'attributes' in member);
  return {
    ...head,
    start,
    headEnd: starts[0] ?? end,
    properties,
    methods: members.filter((member) => 'parameters' in member),
  };
}

export function readFunction(source: SourceFile, [name, start, end, first, places]: FunctionPlace): RoutineOutline {
  const parameters = places.flatMap(([typeAt, nameAt]) => {
    const type = typeAt < 0 ? undefined : attempt(() => DeclarationReader.at(source, typeAt).readTypeName());
    return attempt(() => DeclarationReader.at(source, nameAt).readVariable(type)) ?? [];
  });
  const isStub = first >= 0 && startsWithStub(source.text.slice(first, end));
  return { name, start, isStatic: false, returns: 'object', parameters, isStub };
}
