import type { Context } from '../../../base/context';
import { stringifyJson } from '../../../base/json-text';
import type { OutputFormat } from '../../../base/settings';
import type { LoadedSettings } from '../../../base/settings/load';
import type { Runtime } from '../../../builtin/runtime';
import { EXIT_CODES } from '../../frame/exit-codes';
import type { Io } from '../../io';
import { printValue } from '../../output/print';
import { makeHarmless, paintFor, type Paint } from '../../output/terminal';
import { checkUp, type CheckUp, type Fault } from './check-up';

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
