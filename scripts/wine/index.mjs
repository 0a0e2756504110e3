// Windows programs on Linux, for the project's other scripts. Call `setUpWine` before `runWindows`.
import path from 'node:path';
import { NODE_FOLDER } from './run.mjs';
import { setUpWine } from './set-up.mjs';

export { inFolder, runStep, toWindowsPath } from './folder.mjs';
export { runWindows, stopWine } from './run.mjs';
export { setUpWine };

/** The Linux path of Windows' node.exe, which is fetched if it is missing. */
export async function findWindowsNode() {
  await setUpWine();
  return path.join(NODE_FOLDER, 'node.exe');
}
