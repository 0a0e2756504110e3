import { hash } from 'node:crypto';

// A bundle is asked about several times, and may be large.
const known = new WeakMap<Buffer, string>();

/** In lower-case hexadecimal digits. */
export function sha256(content: Buffer | string): string {
  if (typeof content === 'string') return hash('sha256', content);
  const digest = known.get(content) ?? hash('sha256', content);
  known.set(content, digest);
  return digest;
}
