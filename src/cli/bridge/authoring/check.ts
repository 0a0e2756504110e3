import { checkModules, RULE_NAMES, RULES, toSarif, type Finding } from '../../../authoring';
import type { Context } from '../../../base/context';
import { EXIT_CODES, type Io } from '../../../base/process/io';
import type { Runtime } from '../../../library/runtime';
import { printValue } from '../../output/print';
import { count, makeHarmlessLine, paintFor, showPath } from '../../output/terminal';
import { failure } from '../../../base/diagnostics';
import { didYouMean } from '../../../base/text/match';

export interface CheckFlags {
  readonly format: 'text' | 'json' | 'sarif';
  readonly strict?: boolean;
  /** Each is one rule, or several with commas between. */
  readonly disable?: readonly string[];
}

function readDisabled({ disable = [] }: CheckFlags): string[] {
  const names = disable.flatMap((list) => list.split(',')).map((name) => name.trim());
  const unknown = names.find((name) => !Object.hasOwn(RULES, name));
  if (unknown === undefined) return names;
  const hint = didYouMean(unknown, RULE_NAMES) || ` There are ${RULE_NAMES.join(', ')}.`;
  throw failure('Unknown rule', `--disable names '${unknown}'.${hint}`, { kind: 'arguments' });
}

/** Missing help comes by the dozen, and would bury all else. */
function sumUpHelp(findings: readonly Finding[]): readonly Finding[] {
  const [first, ...more] = findings.filter(({ rule }) => rule === 'missing-help');
  if (!first || more.length === 0) return findings;
  const message = `${first.message} The same goes for ${more.length} more, which --format json lists.`;
  return [...findings.filter(({ rule }) => rule !== 'missing-help'), { ...first, message }];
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
  const disabled = readDisabled(flags);
  const findings = (await checkModules(context, modules, paths)).filter(({ rule }) => !disabled.includes(rule));
  const errors = findings.filter(({ severity }) => severity === 'error').length;
  const warnings = findings.length - errors;
  if (flags.format === 'text') {
    const total =
      findings.length > 0 ? `\n${count(errors, 'error')}, ${count(warnings, 'warning')}.` : 'No problems found.';
    io.stdout.write(
      `${sumUpHelp(findings)
        .map((finding) => formatFinding(io, finding))
        .join('')}${total}\n`,
    );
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
