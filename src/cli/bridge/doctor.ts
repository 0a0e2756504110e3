import fs from 'node:fs';
import { version } from '../../../package.json';
import type { Context } from '../../base/context';
import type { OutputFormat } from '../../base/context/settings';
import { formatDiagnostic, messageOf } from '../../base/diagnostics';
import { stringifyJson } from '../../base/json/writer';
import { EXIT_CODES, type Io } from '../../base/process/io';
import { PACKAGE_ROOT } from '../../base/system/paths';
import { readBuild } from '../../host/address';
import { readHostStatus } from '../../host/control';
import type { Runtime } from '../../library/runtime';
import { findPwsh } from '../../powershell/locate/pwsh';
import { CacheFile, cacheFileOf } from '../../powershell/modules/cache-file';
import { describeNeed } from '../../powershell/modules/windows-powershell';
import { loadNodePty } from '../../powershell/session/terminal/pty';
import { describeSettings, type SettingEntry } from '../../settings/describe';
import type { LoadedSettings } from '../../settings/load';
import { printValue } from '../output/print';
import { makeHarmless, paintFor, type Paint } from '../output/terminal';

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
    const problems: Problem[] = [];
    for (const module of found) {
      const missing = await runtime.modules.listMissing(context, module);
      const [need, position] = [describeNeed(module), module.windowsPowerShell?.position];
      const warnings = [...missing, ...(need && position ? [{ message: need, position }] : [])];
      const all = [...module.problems, ...warnings.map((each) => ({ ...each, severity: 'warning' as const }))];
      for (const { severity, message, position } of all) {
        problems.push({ module: module.name, severity, message, file: position.file, line: position.line });
      }
    }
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

const COLOURS = { ok: 'green', warning: 'yellow', error: 'red' } as const;
const TITLE_WIDTH = 13;
const VERDICT_WIDTH = 9;

type Finding = readonly [verdict: keyof typeof COLOURS | undefined, text: string];

const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? '' : 's'}`;

const isFault = (part: object): part is Fault => 'error' in part;

function judge<Part extends object>(
  part: Part | Fault,
  severity: 'error' | 'warning',
  describe: (part: Part) => Finding[],
): Finding[] {
  return isFault(part) ? [[severity, part.error]] : describe(part);
}

function listFindings(report: CheckUp): Record<string, Finding[]> {
  const { program, cache, settings } = report;
  return {
    'dsc-bridge': [['ok', `${program.version} at ${program.path}, on Node ${program.node}`]],
    pwsh: judge(report.pwsh, 'error', ({ version, path }) => [['ok', `${version} at ${path}`]]),
    terminal: judge(report.terminal, 'warning', () => [['ok', 'node-pty is installed']]),
    'module path': judge(report.modulePath, 'error', ({ folders }) =>
      folders.map(({ path, exists }) => (exists ? ['ok', path] : [undefined, `${path} (does not exist)`])),
    ),
    modules: judge(report.modules, 'error', ({ modules, resources, problems }) => [
      ['ok', `${count(resources, 'resource')} in ${count(modules, 'module')}`],
      ...problems.map(({ severity, module, message, file, line }): Finding => {
        return [severity, `${module}: ${message}\n  --> ${file}:${line}`];
      }),
    ]),
    cache: [
      cache.unusable === null
        ? ['ok', `${count(cache.modules, 'module')} in ${cache.path}`]
        : ['warning', `${cache.path} is not used: ${cache.unusable}`],
    ],
    host: judge(report.host, 'warning', ({ pid, outdated }) => {
      if (pid === null) return [[undefined, 'not running; `dsc-bridge host start` keeps pwsh warm']];
      if (!outdated) return [['ok', `running as process ${pid}`]];
      return [['warning', `process ${pid} is of another build, and is not used; run \`dsc-bridge host start\``]];
    }),
    settings: [
      ...settings.values.map(({ name, value, origin, source }): Finding => {
        return ['ok', `${name} = ${stringifyJson(value)} (${[origin, source].filter(Boolean).join(' ')})`];
      }),
      ['ok', settings.values.length > 0 ? 'the rest have their defaults' : 'all have their defaults'],
      ...settings.problems.map((problem): Finding => ['warning', problem]),
    ],
  };
}

function formatSection(title: string, findings: Finding[], paint: Paint): string[] {
  return findings.map(([verdict, text], index) => {
    const head = paint((index === 0 ? title : '').padEnd(TITLE_WIDTH), 'bold');
    const mark = verdict ? paint(verdict.padEnd(VERDICT_WIDTH), COLOURS[verdict]) : '-'.padEnd(VERDICT_WIDTH);
    return `${head}${mark}${makeHarmless(text).replaceAll('\n', `\n${' '.repeat(TITLE_WIDTH + VERDICT_WIDTH)}`)}\n`;
  });
}

export async function printCheckUp(
  io: Io,
  format: OutputFormat | undefined,
  context: Context,
  runtime: Runtime,
  loaded: LoadedSettings,
): Promise<number> {
  const report = await checkUp(context, runtime, loaded);
  const sections = Object.entries(listFindings(report));
  const paint = paintFor(io, io.stdout);
  if (format) await printValue(context, io, report, format);
  else io.stdout.write(sections.flatMap(([title, findings]) => formatSection(title, findings, paint)).join(''));
  const hasErrors = sections.some(([, findings]) => findings.some(([verdict]) => verdict === 'error'));
  return hasErrors ? EXIT_CODES.operation : 0;
}
