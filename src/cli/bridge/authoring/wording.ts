import path from 'node:path';
import type { Machine } from '../../../base/machine';
import { makeHarmlessLine } from '../../output/terminal';

/** A path from the working directory, where it lies below that. */
export function showPath({ cwd }: Machine, file: string): string {
  const relative = path.relative(cwd, file);
  return makeHarmlessLine(relative.startsWith('..') || relative === '' ? file : relative);
}

export const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? '' : 's'}`;
