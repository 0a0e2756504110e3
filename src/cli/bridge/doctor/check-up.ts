import fs from 'node:fs';
import { version } from '../../../../package.json';
import type { Context } from '../../../base/context';
import { formatDiagnostic, messageOf } from '../../../base/diagnostics';
import { PACKAGE_ROOT } from '../../../base/paths';
import { describeSettings, type SettingEntry } from '../../../base/settings/describe';
import type { LoadedSettings } from '../../../base/settings/load';
import type { Runtime } from '../../../builtin/runtime';
import { CacheFile, cacheFileOf } from '../../../powershell/modules/cache-file';
import { findPwsh } from '../../../powershell/session/locate';
import { loadNodePty } from '../../../powershell/session/terminal-pty';
import { readBuild } from '../../host/address';
import { readHostStatus } from '../../host/control';

/** A part that could not be looked at says why. */
export type Fault = { readonly error: string };

export type Problem = {
  readonly module: string;
  readonly severity: 'error' | 'warning';
  readonly message: string;
  readonly file: string;
  readonly line: number;
};

export type CheckUp = {
  readonly program: { readonly version: string; readonly path: string; readonly node: string };
  readonly pwsh: { readonly path: string; readonly version: string; readonly psHome: string } | Fault;
  readonly terminal: { readonly available: true } | Fault;
  readonly modulePath: { readonly folders: readonly { readonly path: string; readonly exists: boolean }[] } | Fault;
  readonly modules: { readonly modules: number; readonly resources: number; readonly problems: Problem[] } | Fault;
  readonly cache: { readonly path: string; readonly modules: number; readonly unusable: string | null };
  readonly host: { readonly running: boolean; readonly pid: number | null; readonly outdated: boolean } | Fault;
  readonly settings: { readonly values: SettingEntry[]; readonly problems: string[] };
};

/** Looks at each part by itself, so that a fault in one hides nothing of the others. */
export async function checkUp(context: Context, runtime: Runtime, loaded: LoadedSettings): Promise<CheckUp> {
  async function attempt<Part>(look: () => Promise<Part>): Promise<Part | Fault> {
    try {
      return await look();
    } catch (error) {
      context.signal.throwIfAborted();
      return { error: messageOf(error) };
    }
  }

  const pwsh = await attempt(async () => {
    const facts = await runtime.session.describe(context);
    return { path: findPwsh(context) ?? '', version: facts.version, psHome: facts.psHome };
  });
  const terminal = await attempt(() => loadNodePty().then(() => ({ available: true }) as const));
  const modulePath = await attempt(async () => ({
    folders: (await runtime.modules.modulePath(context)).map((path) => ({ path, exists: fs.existsSync(path) })),
  }));
  const modules = await attempt(async () => {
    const found = await runtime.modules.list(context);
    const problems = found.flatMap(({ name, problems: own }) =>
      own.map(({ severity, message, position: { file, line } }) => ({ module: name, severity, message, file, line })),
    );
    const counts = found.map(({ resources }) => resources.length).filter(Boolean);
    return { modules: counts.length, resources: counts.reduce((sum, count) => sum + count, 0), problems };
  });
  const host = await attempt(async () => {
    const status = await readHostStatus(context);
    if (!status) return { running: false, pid: null, outdated: false };
    return { running: true, pid: status.pid, outdated: status.build !== readBuild() };
  });
  // Read after the listing, so that a cache which cannot be written shows as missing.
  const cache = new CacheFile(cacheFileOf(context));
  return {
    program: { version, path: PACKAGE_ROOT, node: process.versions.node },
    pwsh,
    terminal,
    modulePath,
    modules,
    cache: { path: cache.file, modules: cache.entries.size, unusable: cache.unusable ?? null },
    host,
    settings: {
      values: describeSettings(loaded).filter(({ origin }) => origin !== 'default'),
      problems: loaded.diagnostics.map(formatDiagnostic),
    },
  };
}
