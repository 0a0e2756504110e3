import type { IntegerName, TypeModel } from './model';

const signed = (bits: bigint): [bigint, bigint] => [-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n];
const unsigned = (bits: bigint): [bigint, bigint] => [0n, 2n ** bits - 1n];

const BOUNDS: Partial<Record<TypeModel['kind'], readonly [bigint, bigint]>> = {
  sbyte: signed(8n),
  byte: unsigned(8n),
  int16: signed(16n),
  uint16: unsigned(16n),
  int32: signed(32n),
  uint32: unsigned(32n),
  int64: signed(64n),
  uint64: unsigned(64n),
};

/** The least and the greatest value of an integer type that has a width. */
export const boundsOf = (kind: TypeModel['kind']): readonly [bigint, bigint] | undefined => BOUNDS[kind];

export const isIntegerKind = (kind: TypeModel['kind']): kind is IntegerName => kind === 'bigint' || kind in BOUNDS;
