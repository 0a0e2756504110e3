import type { ProgramRunner } from '../../base/programs';
import { createRunner, runProgram } from '../../base/run-program';

/** To load the quicker way costs about as much as it saves on this many programs, so a shorter run does without. */
const FEW_PROGRAMS = 12;

let count = 0;
let quicker: Promise<ProgramRunner> | undefined;

async function loadQuicker(): Promise<ProgramRunner> {
  const starter = await (await import('./posix-spawn')).loadPosixSpawn();
  return starter ? createRunner(starter) : runProgram;
}

/** Runs the programs of a process that is all ours. The library leaves its caller's process and signals alone. */
export const runOwnProgram: ProgramRunner = async (machine, request, onStderrLine, signal) => {
  if (Math.max(++count, request.oneOf ?? 0) > FEW_PROGRAMS) quicker ??= loadQuicker();
  return (quicker ? await quicker : runProgram)(machine, request, onStderrLine, signal);
};
