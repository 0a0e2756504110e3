const MULTIPLIER = 0xc6a4a7935bd1e995n;
const BASE32 = 'abcdefghijklmnopqrstuvwxyz234567';

const multiply = (value: bigint): bigint => BigInt.asUintN(64, value * MULTIPLIER);
const fold = (value: bigint): bigint => value ^ (value >> 47n);

/** MurmurHash64A with seed 0. */
function hashBytes(bytes: Buffer): bigint {
  const whole = bytes.length - (bytes.length % 8);
  let hash = multiply(BigInt(bytes.length));
  for (let at = 0; at < whole; at += 8) hash = multiply(hash ^ multiply(fold(multiply(bytes.readBigUInt64LE(at)))));
  if (whole < bytes.length) hash = multiply(hash ^ Buffer.concat([bytes.subarray(whole)], 8).readBigUInt64LE());
  return fold(multiply(fold(hash)));
}

/** The hash of a text as 13 characters: its little-endian bytes in base32. */
export function makeUniqueString(text: string): string {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64LE(hashBytes(Buffer.from(text)));
  // One more bit fills the last of the 13 groups of five.
  const digits = (bytes.readBigUInt64BE() << 1n).toString(32).padStart(13, '0');
  return Array.from(digits, (digit) => BASE32.charAt(parseInt(digit, 32))).join('');
}
