import { fail } from '../errors';

export interface Network {
  /** 32 for IPv4, 128 for IPv6. */
  readonly bits: number;
  readonly prefix: number;
  /** The first address: host bits are cleared. */
  readonly first: bigint;
  /** The number of addresses. */
  readonly size: bigint;
}

const combine = (parts: readonly number[], width: bigint): bigint =>
  parts.reduce((total, part) => (total << width) | BigInt(part), 0n);

const separate = (address: bigint, count: number, width: number): number[] =>
  Array.from({ length: count }, (_, index) =>
    Number(BigInt.asUintN(width, address >> BigInt(width * (count - 1 - index)))),
  );

function parseIpv4(text: string): bigint | undefined {
  if (!/^((0|[1-9]\d{0,2})\.){3}(0|[1-9]\d{0,2})$/.test(text)) return undefined;
  const octets = text.split('.').map(Number);
  return octets.every((octet) => octet < 256) ? combine(octets, 8n) : undefined;
}

/** The canonical form of an IPv6 address, which the URL parser knows: hexadecimal groups, with `::` for zeros. */
function canonicalize(text: string): string | undefined {
  const url = `http://[${text}]`;
  return /^[\da-f:.]+$/i.test(text) && URL.canParse(url) ? new URL(url).hostname.slice(1, -1) : undefined;
}

function parseIpv6(text: string): bigint | undefined {
  const halves = canonicalize(text)?.split('::');
  if (!halves) return undefined;
  const [head = [], tail = []] = halves.map((half) => (half ? half.split(':').map((hex) => parseInt(hex, 16)) : []));
  return combine([...head, ...Array<number>(8 - head.length - tail.length).fill(0), ...tail], 16n);
}

export function formatAddress({ bits }: Network, address: bigint): string {
  if (bits === 32) return separate(address, 4, 8).join('.');
  if (address >> 32n === 0xffffn) return `::ffff:${separate(address, 4, 8).join('.')}`;
  const groups = separate(address, 8, 16).map((group) => group.toString(16));
  return canonicalize(groups.join(':')) ?? '';
}

export function checkPrefix(bits: number, prefix: number, argument: number): void {
  if (prefix < 0 || prefix > bits)
    fail(`an ${bits === 32 ? 'IPv4' : 'IPv6'} prefix is 0 to ${bits} bits long.`, argument);
}

export function parseNetwork(text: string): Network {
  const [, written = '', length] = /^([^/]+)\/(\d{1,3})$/.exec(text) ?? [];
  const bits = written.includes(':') ? 128 : 32;
  const address = bits === 32 ? parseIpv4(written) : parseIpv6(written);
  const prefix = Number(length);
  if (address === undefined) fail('the string is not in CIDR notation, such as 10.0.0.0/16.', 0);
  checkPrefix(bits, prefix, 0);
  const size = 1n << BigInt(bits - prefix);
  return { bits, prefix, first: address & -size, size };
}
