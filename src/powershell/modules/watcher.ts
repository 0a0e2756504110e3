import type { FSWatcher } from 'chokidar';
import fs from 'node:fs';
import path from 'node:path';
import type { Context } from '../../base/context';
import { messageOf } from '../../base/diagnostics';
import { childOf } from './disk';

/** An editor or an installer writes in bursts. */
const QUIET_MS = 100;
const POLLING_MS = 1000;
const MODULE_FILE = /\.(ps[dm]?1|mof|dll|json|ya?ml)$/i;

export interface Watcher {
  /** Waits for a call of `onChange` that is under way. */
  close(): Promise<void>;
}

const isWithin = (file: string, folder: string): boolean => file === folder || file.startsWith(childOf(folder, ''));

function findNearestFolder(target: string): string {
  let folder = target;
  while (!fs.existsSync(folder) && path.dirname(folder) !== folder) folder = path.dirname(folder);
  return folder;
}

/** Of a parent that stands in for a missing target, only the way to the target is of interest. */
function isOfInterest(targets: readonly string[], given: string, stats: fs.Stats | undefined): boolean {
  const file = path.resolve(given);
  if (targets.some((target) => isWithin(target, file))) return true;
  if (path.basename(file).startsWith('.') || !targets.some((target) => isWithin(file, target))) return false;
  return !stats?.isFile() || MODULE_FILE.test(file);
}

/**
 * Watches folders of modules, or single files, which need not exist yet. `onChange` gets the paths that were touched,
 * never runs twice at once, and is called with none when the watch has been armed. A call is only a hint to look:
 * fingerprints say what has changed. So a watch that fails, as at the system's limit, is traced and no more.
 */
export async function watchModules(
  context: Context,
  paths: readonly string[],
  onChange: (touched: readonly string[]) => Promise<void> | void,
): Promise<Watcher> {
  const { watch } = await import('chokidar');
  const targets = paths.map((each) => path.resolve(context.cwd, each));
  const touched = new Set<string>();
  let [armedOn, isClosed, hasFailed] = ['', false, false];
  let watcher: FSWatcher | undefined;
  let timer: NodeJS.Timeout | undefined;
  let reporting = Promise.resolve();

  const noteFailure = (error: unknown): void => {
    context.tracer.write(hasFailed ? 'debug' : 'warn', `Changes to modules may go unnoticed: ${messageOf(error)}`);
    hasFailed = true;
  };

  /** Starts again whenever a target has come or gone, since a watch does not outlive its folder. */
  async function arm(): Promise<void> {
    // The parent is watched too, because only it tells of a target that is replaced whole.
    const folders = [...new Set(targets.map((target) => findNearestFolder(path.dirname(target))))];
    const state = [...folders, ...targets].map((each) => fs.statSync(each, { throwIfNoEntry: false })?.ino).join();
    if (state === armedOn) return;
    armedOn = state;
    await watcher?.close();
    const next = watch(folders, {
      ignoreInitial: true,
      // A watch holds its folder open, and Windows would then refuse to remove or update that module.
      ...(context.platform === 'win32' && { usePolling: true, interval: POLLING_MS, binaryInterval: POLLING_MS }),
      ignorePermissionErrors: true,
      ignored: (file, stats) => !isOfInterest(targets, file, stats),
    });
    watcher = next.on('error', noteFailure).on('all', (_event, file) => {
      touched.add(file);
      schedule();
    });
    await new Promise<void>((resolve) => next.once('ready', resolve));
    await arm();
  }

  async function reportChanges(): Promise<void> {
    if (isClosed) return;
    await arm().catch(noteFailure);
    const batch = [...touched];
    touched.clear();
    await onChange(batch);
  }

  function schedule(): void {
    clearTimeout(timer);
    timer = setTimeout(() => {
      reporting = reporting.then(reportChanges).catch((error: unknown) => context.tracer.warn(messageOf(error)));
    }, QUIET_MS);
  }

  await arm().catch(noteFailure);
  schedule();
  return {
    async close() {
      isClosed = true;
      await reporting;
      await watcher?.close();
      clearTimeout(timer);
    },
  };
}
