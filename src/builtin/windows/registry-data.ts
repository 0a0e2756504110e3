// `valueData`, an object whose one key names the type, and the bytes that the registry holds for it.
import { fromBigInt, isInteger, isObject, toDouble, isNumber, type Json } from '../../base/json';
import { textOf, VALUE_TYPES, type Value } from '../../base/windows/registry';

interface Codec {
  encode(data: Json): Buffer;
  /** It gives nothing for bytes that do not fit the type. */
  decode(value: Value): Json | undefined;
}

const listOf = (data: Json): Json[] => (Array.isArray(data) ? data : []);
const toBigInt = (data: Json): bigint => BigInt(isInteger(data) ? data : isNumber(data) ? toDouble(data) : 0);
const encodeTexts = (texts: readonly Json[]): Buffer =>
  Buffer.from(texts.map((text) => `${typeof text === 'string' ? text : ''}\0`).join(''), 'utf16le');

const TEXT: Codec = { encode: (text) => encodeTexts([text]), decode: textOf };

const unsigned = (size: number): Codec => ({
  encode(data) {
    const bytes = Buffer.alloc(8);
    bytes.writeBigUInt64LE(toBigInt(data));
    return bytes.subarray(0, size);
  },
  decode: ({ bytes }) => (bytes.length === size ? fromBigInt(Buffer.concat([bytes], 8).readBigUInt64LE()) : undefined),
});

const CODECS: Record<Exclude<keyof typeof VALUE_TYPES, 'None'>, Codec> = {
  String: TEXT,
  ExpandString: TEXT,
  Binary: {
    encode: (data) => Buffer.from(listOf(data).map((byte) => Number(toBigInt(byte)))),
    decode: ({ bytes }) => [...bytes],
  },
  DWord: unsigned(4),
  QWord: unsigned(8),
  MultiString: {
    encode: (data) => encodeTexts([...listOf(data), '']),
    decode({ bytes }) {
      // Each text ends in a NUL, and so does the list, though a program may have left either out.
      const text = bytes.toString('utf16le').replace(/\0$/, '');
      return text === '' ? [] : text.replace(/\0$/, '').split('\0');
    },
  },
};

const NAMES = Object.keys(CODECS) as (keyof typeof CODECS)[];

/** The data has passed the schema. Without any, the value has the type None. */
export function encodeData(data: Json | undefined): Value {
  const name = isObject(data) ? NAMES.find((each) => data.has(each)) : undefined;
  if (!name || !isObject(data)) return { type: VALUE_TYPES.None, bytes: Buffer.alloc(0) };
  return { type: VALUE_TYPES[name], bytes: CODECS[name].encode(data.get(name) ?? null) };
}

/** A value of the type None has no data, nor has one of a type that `valueData` cannot spell. */
export function decodeData(value: Value): Json | undefined {
  const name = NAMES.find((each) => VALUE_TYPES[each] === value.type);
  const data = name && CODECS[name].decode(value);
  return name && data !== undefined ? new Map([[name, data]]) : undefined;
}
