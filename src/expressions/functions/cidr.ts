import { toObject, type JsonObject } from '../../base/json';
import { define } from '../definition';
import { fail } from '../errors';
import { INTEGER, OBJECT, STRING, type Integer } from '../kinds';
import { checkPrefix, formatAddress, parseNetwork, type Network } from './network';

const MOST_ADDED_BITS = 32;

function describeNetwork(network: Network): JsonObject {
  const { bits, prefix, first, size } = network;
  const last = first + size - 1n;
  const reserved = bits === 32 && size > 1n ? 1n : 0n;
  return toObject({
    network: formatAddress(network, first),
    netmask: formatAddress(network, BigInt.asUintN(bits, -size)),
    broadcast: bits === 32 ? formatAddress(network, last) : undefined,
    firstUsable: formatAddress(network, first + reserved),
    lastUsable: formatAddress(network, last - reserved),
    cidr: prefix,
  });
}

function checkIndex(index: Integer, count: bigint, argument: number): bigint {
  if (index < 0) fail('the index cannot be negative.', argument);
  if (index >= count) fail(`the index is out of range: the last one is ${String(count - 1n)}.`, argument);
  return BigInt(index);
}

function findSubnet(network: Network, prefix: number, index: Integer): string {
  const { bits, first } = network;
  checkPrefix(bits, prefix, 1);
  const added = prefix - network.prefix;
  if (added < 0) fail("the new prefix must be equal to or larger than the network's.", 1);
  if (added > MOST_ADDED_BITS) fail(`the new prefix may add at most ${MOST_ADDED_BITS} bits.`, 1);
  const offset = checkIndex(index, 1n << BigInt(added), 2) << BigInt(bits - prefix);
  return `${formatAddress(network, first + offset)}/${prefix}`;
}

function findHost(network: Network, index: Integer): string {
  const { bits, first, size } = network;
  if (size === 1n) fail('a network of one address has no usable hosts.', 0);
  // A point-to-point link has neither a network address nor a broadcast address.
  if (size === 2n) return formatAddress(network, first + checkIndex(index, size, 1));
  return formatAddress(network, first + 1n + checkIndex(index, size - (bits === 32 ? 2n : 1n), 1));
}

export const CIDR_FUNCTIONS = [
  define({
    name: 'parseCidr',
    category: ['cidr'],
    usage: 'network',
    description: 'Gives the addresses and the mask of an IPv4 or IPv6 network. Only IPv4 has a broadcast address.',
    example: "'10.0.0.0/24'",
    takes: [STRING],
    returns: OBJECT,
    run: ([network]) => describeNetwork(parseNetwork(network)),
  }),
  define({
    name: 'cidrSubnet',
    category: ['cidr'],
    usage: 'network, prefix, index',
    description: 'Divides a network into subnets with a longer prefix, and gives one of them, counted from 0.',
    example: "'10.0.0.0/16', 24, 3",
    takes: [STRING, INTEGER, INTEGER],
    returns: STRING,
    run: ([network, prefix, index]) => findSubnet(parseNetwork(network), Number(prefix), index),
  }),
  define({
    name: 'cidrHost',
    category: ['cidr'],
    usage: 'network, index',
    description: 'Gives a usable address of a network, counted from 0.',
    example: "'10.0.0.0/24', 0",
    takes: [STRING, INTEGER],
    returns: STRING,
    run: ([network, index]) => findHost(parseNetwork(network), index),
  }),
];
