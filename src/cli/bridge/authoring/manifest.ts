import { once } from 'node:events';
import path from 'node:path';
import {
  applyChanges,
  arrangeManifests,
  generateManifests,
  planFiles,
  type FileChange,
  type FileOptions,
  type ManifestOptions,
  type ModuleManifests,
} from '../../../authoring';
import type { Context } from '../../../base/context';
import { diagnosticsOf, failure } from '../../../base/diagnostics';
import { EXIT_CODES, type Io } from '../../../base/process/io';
import type { Runtime } from '../../../library/runtime';
import { watchModules, type Watcher } from '../../../powershell/modules/watcher';
import { printValues } from '../../output/print';
import { count, makeHarmless, paintFor, showPath } from '../../output/terminal';

export interface ManifestFlags extends ManifestOptions, FileOptions {
  readonly stdout?: boolean;
  readonly check?: boolean;
  readonly watch?: boolean;
}

/** A path that names the wrong thing must not pass for a build that worked. */
function requireResources(context: Context, all: readonly ModuleManifests[]): void {
  const empty = all.filter(({ manifests }) => manifests.size === 0).map(({ module }) => module.path);
  if (empty.length === all.length) {
    throw failure(`No DSC resource was found in ${empty.join(', ')}`, 'run `dsc-bridge check` on it to see why.');
  }
  for (const file of empty) context.tracer.warn(`No DSC resource was found in ${file}.`);
}

async function formatDifference(io: Io, before: string, after: string): Promise<string> {
  const { structuredPatch } = await import('diff');
  const paint = paintFor(io, io.stdout);
  const colour = (line: string): string =>
    /^[+-]/.test(line) ? paint(line, line.startsWith('+') ? 'green' : 'red') : line;
  return structuredPatch('', '', before, after, '', '', { context: 3 })
    .hunks.flatMap(({ oldStart, lines }) => [
      paint(`@@ line ${oldStart}`, 'cyan'),
      ...lines.map(makeHarmless).map(colour),
    ])
    .map((line) => `  ${line}\n`)
    .join('');
}

async function showDifferences(io: Io, changes: readonly FileChange[]): Promise<number> {
  const differing = changes.filter(({ state }) => state !== 'current');
  for (const change of differing) {
    const difference = change.state === 'stale' ? await formatDifference(io, change.before, change.after) : '';
    io.stdout.write(`${change.state}: ${showPath(io, change.file)}\n${difference}`);
  }
  io.stdout.write(
    differing.length > 0
      ? `${count(differing.length, 'file')} out of date. Run the same command without --check.\n`
      : `${count(changes.length, 'file')} up to date.\n`,
  );
  return differing.length > 0 ? EXIT_CODES.drift : 0;
}

function write(context: Context, io: Io, changes: readonly FileChange[]): void {
  applyChanges(changes);
  for (const change of changes) {
    const file = showPath(io, change.file);
    if (change.state === 'missing' || change.state === 'stale') io.stdout.write(`wrote ${file}\n`);
    else if (change.state !== 'orphaned') continue;
    else if (change.isGenerated) io.stdout.write(`removed ${file}\n`);
    else
      context.tracer.warn(`${file} is orphaned. It holds things that were not generated, so it is for you to remove.`);
  }
}

/** A module that is being edited is often broken, so a failure is shown and the watch goes on. */
async function watch(
  context: Context,
  runtime: Runtime,
  io: Io,
  paths: readonly string[],
  flags: ManifestFlags,
): Promise<undefined> {
  const watchers: Watcher[] = [];
  const watched = new Set<string>();
  let turn = Promise.resolve();
  let lastFiles = '';

  async function update(touched: readonly string[]): Promise<void> {
    runtime.modules.refresh();
    const modules = [];
    for (const given of paths) modules.push(await runtime.modules.read(context, given));
    const folders = modules.map((module) => path.dirname(module.path));
    // Base classes may lie in other modules, and an edit may bring in more of those.
    const elsewhere = modules
      .flatMap(({ files }) => Object.keys(files))
      .filter((file) => !folders.some((folder) => file.startsWith(folder + path.sep)));
    const overrides = flags.overrides === undefined ? [] : [path.resolve(context.cwd, flags.overrides)];
    const added = [...folders, ...elsewhere, ...overrides].filter((each) => watched.size < watched.add(each).size);
    if (added.length > 0) watchers.push(await watchModules(context, added, enqueue));
    const files = JSON.stringify(modules.map((module) => module.files));
    // Arming the watch and writing a manifest both come back as a hint, and must not repeat the warnings.
    if (files === lastFiles && !touched.some((file) => overrides.includes(file))) return;
    lastFiles = files;
    const all = await generateManifests(context, runtime, paths, flags);
    requireResources(context, all);
    write(context, io, await planFiles(all, flags));
  }

  function enqueue(touched: readonly string[]): Promise<void> {
    turn = turn
      .then(() => update(touched))
      .catch((error: unknown) => {
        if (watchers.length === 0) throw error;
        if (!context.signal.aborted) for (const diagnostic of diagnosticsOf(error)) context.tracer.report(diagnostic);
      });
    return turn;
  }

  await enqueue([]);
  io.stdout.write('Watching for changes. Press Ctrl-C to stop.\n');
  if (!context.signal.aborted) await once(context.signal, 'abort');
  for (const watcher of watchers) await watcher.close();
}

export async function runManifest(
  context: Context,
  runtime: Runtime,
  io: Io,
  paths: readonly string[],
  flags: ManifestFlags,
): Promise<number | undefined> {
  if (flags.watch) return watch(context, runtime, io, paths, flags);
  const all = await generateManifests(context, runtime, paths, flags);
  if (flags.stdout) {
    requireResources(context, all);
    const format = flags.format === 'yaml' ? 'yaml' : io.stdout.isTerminal ? 'pretty-json' : 'json';
    return printValues(
      context,
      io,
      all.flatMap((each) => [...arrangeManifests(each, flags).values()]),
      format,
    );
  }
  const changes = await planFiles(all, flags);
  // With orphans to show, a check can say more than that there are no resources.
  if (!flags.check || changes.length === 0) requireResources(context, all);
  if (flags.check) return showDifferences(io, changes);
  write(context, io, changes);
  if (changes.every(({ state }) => state === 'current'))
    io.stdout.write(`${count(changes.length, 'file')} up to date.\n`);
  return undefined;
}
