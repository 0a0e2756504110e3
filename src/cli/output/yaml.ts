import { CST, Lexer, stringify, type ScalarTag } from 'yaml';
import { Decimal, type JsonLike } from '../../base/json';
import { escapeCharacter, PLAIN, type Paint, type Style } from './terminal';

const DECIMAL: ScalarTag = {
  tag: 'tag:yaml.org,2002:float',
  default: true,
  identify: (value) => value instanceof Decimal,
  resolve: (text) => new Decimal(text),
  stringify: ({ value }) => String(value),
};

function styleScalar(source: string, next: string | undefined): Style {
  if (next === ':') return 'blue';
  return /^(null|true|false|-?\d+(\.\d+)?(e[+-]?\d+)?)$/i.test(source) ? 'yellow' : 'green';
}

function colour(text: string, paint: Paint): string {
  const tokens = [...new Lexer().lex(text)];
  const markers: readonly string[] = [CST.DOCUMENT, CST.SCALAR, CST.FLOW_END];
  return tokens
    .map((token, index) => {
      if (markers.includes(token)) return '';
      const isScalar = tokens[index - 1] === CST.SCALAR || /^["']/.test(token);
      return isScalar ? paint(token, styleScalar(token, tokens[index + 1])) : token;
    })
    .join('');
}

/** Block style, with sequences flush to their key. Text that YAML 1.1 would take for another type is quoted. */
function write(value: JsonLike, singleQuote: true | null): string {
  const text = stringify(value, {
    aliasDuplicateObjects: false,
    blockQuote: 'literal',
    compat: 'yaml-1.1',
    customTags: (tags) => [DECIMAL, ...tags],
    doubleQuotedAsJSON: true,
    indentSeq: false,
    lineWidth: 0,
    singleQuote,
  });
  // The library puts these in double quotes, but leaves them raw.
  return text.replace(/[\x7f-\x9f]/g, escapeCharacter);
}

export function formatYaml(value: JsonLike, paint: Paint = PLAIN): string {
  const text = write(value, true);
  return paint === PLAIN ? text : colour(text, paint);
}

/** For a person to edit: each text has the quotes that need the fewest escapes. */
export const formatYamlFile = (value: JsonLike): string => write(value, null);
