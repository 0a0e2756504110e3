import fs from 'node:fs';
import path from 'node:path';
import type { Context } from '../../base/context';
import { failure, messageOf } from '../../base/diagnostics';
import { sha256 } from '../../base/system/sha256';
import { CHECKSUMS_FILE, findChecksum } from './release';

const MAX_REDIRECTS = 10;
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;

/** The checksums come from the same place as the archive, so only the connection vouches for them. */
export function requireSafeAddress(address: string, base?: URL): URL {
  const url = URL.parse(address, base?.href);
  if (url === null) throw failure('Invalid address', `'${address}' is not a URL.`);
  if (url.username || url.password) throw failure('Invalid address', 'it may not hold a user name or a password.');
  if (url.protocol === 'https:' || (url.protocol === 'http:' && LOOPBACK.test(url.hostname))) return url;
  throw failure('Unsafe address', `${url.href} is neither https nor on this machine.`);
}

async function download({ signal }: Context, address: URL): Promise<Buffer> {
  const fail = (reason: string): Error => failure('Download failed', `${address.href}: ${reason}`);
  const explain = (error: unknown): never => {
    signal.throwIfAborted();
    throw fail(messageOf(error instanceof Error ? (error.cause ?? error) : error));
  };
  let url = address;
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const response = await fetch(url, { signal, redirect: 'manual' }).catch(explain);
    if (response.ok) return Buffer.from(await response.arrayBuffer().catch(explain));
    await response.body?.cancel();
    const location = response.headers.get('location');
    if (location === null) throw fail(`the server answered ${response.status} ${response.statusText}`);
    url = requireSafeAddress(location, url);
  }
  throw fail('too many redirects');
}

/** Saves an archive of the release at `address` in `folder`, only if it matches the release's checksum. */
export async function downloadArchive(
  context: Context,
  address: string,
  name: string,
  folder: string,
): Promise<string> {
  const release = requireSafeAddress(address.replace(/\/?$/, '/'));
  const expected = findChecksum(await download(context, new URL(CHECKSUMS_FILE, release)), name);
  const bytes = await download(context, new URL(name, release));
  const actual = sha256(bytes);
  if (actual !== expected) {
    throw failure('Wrong checksum', `${name} has SHA-256 ${actual}, but the release lists ${expected}.`);
  }
  const file = path.join(folder, name);
  fs.writeFileSync(file, bytes);
  return file;
}
