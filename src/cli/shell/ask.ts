import { createInterface } from 'node:readline';
import { checkInterrupt } from '../../base/diagnostics';
import type { Io } from '../../base/process/io';
import { makeHarmless } from '../output/terminal';

/** A way to ask the user for a yes, where one sits at a terminal. Any other answer is a no. */
export function askerOf(io: Io): ((question: string) => Promise<boolean>) | undefined {
  const input = io.stdinIsTerminal && io.stderr.isTerminal ? io.openStdin?.() : undefined;
  if (!input) return undefined;
  return async (question) => {
    io.stderr.write(`${makeHarmless(question.replaceAll('\r\n', '\n'))} [y/N] `);
    const lines = createInterface({ input, terminal: false, signal: io.signal });
    const answer = await new Promise<string>((resolve) => lines.once('line', resolve).once('close', () => resolve('')));
    lines.close();
    checkInterrupt(io);
    return /^y(es)?$/i.test(answer.trim());
  };
}
