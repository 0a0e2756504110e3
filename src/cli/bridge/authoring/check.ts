import { checkModules, RULES, toSarif, type Finding } from '../../../authoring';
import type { Context } from '../../../base/context';
import { EXIT_CODES, type Io } from '../../../base/process/io';
import type { Runtime } from '../../../library/runtime';
import { printValue } from '../../output/print';
import { count, makeHarmlessLine, paintFor, showPath } from '../../output/terminal';

export interface CheckFlags {
  readonly format: 'text' | 'json' | 'sarif';
  readonly strict?: boolean;
}

function formatFinding(io: Io, { rule, severity, message, position }: Finding): string {
  const paint = paintFor(io, io.stdout);
  const place = `${showPath(io, position.file)}:${position.line}:${position.column}`;
  const label = paint(severity, 'bold', severity === 'error' ? 'red' : 'yellow');
  return `${place}: ${label}: ${makeHarmlessLine(message)} [${rule}]\n  ${paint(RULES[rule].help, 'dim')}\n`;
}

export async function runCheck(
  context: Context,
  { modules }: Runtime,
  io: Io,
  paths: readonly string[],
  flags: CheckFlags,
): Promise<number> {
  const findings = await checkModules(context, modules, paths);
  const errors = findings.filter(({ severity }) => severity === 'error').length;
  const warnings = findings.length - errors;
  if (flags.format === 'text') {
    const total =
      findings.length > 0 ? `\n${count(errors, 'error')}, ${count(warnings, 'warning')}.` : 'No problems found.';
    io.stdout.write(`${findings.map((finding) => formatFinding(io, finding)).join('')}${total}\n`);
  } else {
    const items = findings.map(({ rule, severity, message, position }) => ({
      rule,
      severity,
      message,
      help: RULES[rule].help,
      ...position,
    }));
    await printValue(
      context,
      io,
      flags.format === 'sarif' ? toSarif(findings, context.cwd) : { errors, warnings, findings: items },
      'pretty-json',
    );
  }
  return (flags.strict ? findings.length : errors) > 0 ? EXIT_CODES.invalid : 0;
}
