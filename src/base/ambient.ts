import type { Machine } from './machine';

/** This process's own platform, variables and working directory, for an entry point to hand down. */
export function currentMachine(): Machine {
  return { platform: process.platform, env: { ...process.env }, cwd: process.cwd() };
}
