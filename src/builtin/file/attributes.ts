import type { Machine } from '../../base/context/machine';
import { readAttributeBits, writeAttributeBits } from '../../base/windows/files';
import type { Entry } from './entries';

export const ATTRIBUTES = ['ReadOnly', 'Hidden', 'System', 'Archive'] as const;
export type Attribute = (typeof ATTRIBUTES)[number];

const BITS: Readonly<Record<Attribute, number>> = { ReadOnly: 0x1, Hidden: 0x2, System: 0x4, Archive: 0x20 };

export const WRITE_MODES = 0o222;

/** Node shows Windows' attribute as a mode too. */
export const isReadOnly = ({ kind, stats }: Entry): boolean => kind === 'file' && (stats.mode & WRITE_MODES) === 0;

export function readAttributes({ platform }: Machine, entry: Entry): Attribute[] {
  if (platform !== 'win32') return isReadOnly(entry) ? ['ReadOnly'] : [];
  const bits = readAttributeBits(entry.path);
  return ATTRIBUTES.filter((name) => bits & BITS[name]);
}

export function addWindowsAttributes(file: string, names: readonly Attribute[]): void {
  if (names.length === 0) return;
  writeAttributeBits(
    file,
    names.reduce((bits, name) => bits | BITS[name], readAttributeBits(file)),
  );
}
