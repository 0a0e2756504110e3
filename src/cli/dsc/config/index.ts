import { InvalidArgumentError, Option, type Command } from 'commander';
import { isParallel, OUTPUT_FORMATS, PARALLEL_RANGE } from '../../../base/context/settings';
import { addExamples } from '../../shell/command';
import {
  addInputOptions,
  addWhatIfOptions,
  collect,
  outputFileOption,
  outputOption,
  parseSeconds,
  timeoutOption,
  verdictsOption,
} from '../../shell/options';
import type { Shell } from '../../shell/program';
import type { ConfigFlags } from './request';
import type { HistoryFlags, ShowFlags } from './stored';

const REPORT_FORMATS = ['summary', 'junit'];

const hidden = (flags: string): Option => new Option(flags).hideHelp();

const continueOption = (): Option =>
  new Option('--continue-on-error', 'run all that does not depend on a failure, print the results and exit 2');

function parseParallel(text: string): number {
  if (/^\d+$/.test(text) && isParallel(Number(text))) return Number(text);
  throw new InvalidArgumentError(`It must be ${PARALLEL_RANGE}.`);
}

function addControlOptions(set: Command): Command {
  const lockTimeout = new Option(
    '--lock-timeout <seconds>',
    'wait no longer for another set of this document; 0 fails at once',
  );
  return set
    .option('--save-plan <file>', 'store the plan of a what-if')
    .addOption(
      new Option('--plan <file>', 'apply a stored plan, or change nothing if it is no longer true').conflicts(
        'savePlan',
      ),
    )
    .option(
      '--journal <file>',
      'append the run and each Set to this file, and carry changes on from a run that did not finish',
    )
    .option(
      '--fail-on-drift',
      'test each changed instance again, and exit 8 if one fails; a what-if exits 8 if it plans a change',
    )
    .option('--stop-on-restart', 'end the run after an instance that needs the system restarted, and exit 11')
    .addOption(lockTimeout.argParser((text) => (/^0+(\.0+)?$/.test(text) ? 0 : parseSeconds(text))).conflicts('lock'))
    .option('--no-lock', 'do not wait for another set of this document')
    .option('--document-id <name>', 'what the lock and the journal know the document by, in place of its path');
}

function addStoredCommands(parent: Command, shell: Shell): void {
  const show = parent
    .command('show')
    .description('Print a saved plan or result')
    .argument('<file>', 'a file of --save-plan or --output-file, or - for stdin')
    .addOption(outputOption(...REPORT_FORMATS))
    .action((file: string, flags: ShowFlags) =>
      shell.run(async (context) => (await import('./stored')).showSaved(context, shell.io, file, flags)),
    );
  addExamples(show, 'dsc config show plan.json -o summary');

  const history = parent
    .command('history')
    .description('List the runs of a journal')
    .requiredOption('--journal <file>', 'a file of set --journal')
    .addOption(
      new Option('-o, --output-format <format>', 'a table unless set').choices([
        ...OUTPUT_FORMATS,
        'table-no-truncate',
      ]),
    )
    .action((flags: HistoryFlags) =>
      shell.run(async (context) => (await import('./stored')).showHistory(context, shell.io, flags)),
    );
  addExamples(history, 'dsc config history --journal site.jsonl');
}

export function addConfigCommands(program: Command, shell: Shell): void {
  const parent = program
    .command('config')
    .description('Run a configuration document')
    .option('-p, --parameters <text>', "values for the document's parameters, as JSON or YAML")
    .option(
      '-f, --parameters-file <path>',
      'a file of such values, or - for stdin; a later one wins, and --parameters over all',
      collect,
    )
    .option(
      '--parameter <name=value>',
      'one value, read by its declared type; repeat it for more; it wins over the others',
      collect,
    )
    .option('-r, --system-root <path>', 'the folder that systemRoot() gives')
    .addOption(hidden('--as-group'))
    .addOption(hidden('--as-assert'))
    .addOption(hidden('--as-include'));
  addExamples(
    parent,
    "dsc config --parameters 'parameters: {port: 8080}' set --file site.dsc.yaml",
    'dsc config -f base.yaml -f prod.yaml --parameter port=443 set --file site.dsc.yaml',
  );

  const add = (
    name: string,
    description: string,
    work: keyof typeof import('./operations'),
    formats: string[] = [],
  ): Command =>
    addInputOptions(parent.command(name, { hidden: name === 'resolve' }), 'the document')
      .description(description)
      .addOption(outputOption(...formats))
      .addOption(outputFileOption())
      .addOption(timeoutOption())
      .action((own: ConfigFlags<never>) => {
        const flags = { ...parent.opts(), ...own };
        return shell.run(
          async (context, { catalog }) => {
            const [operations, { withOutputFile }] = await Promise.all([
              import('./operations'),
              import('../../output/file'),
            ]);
            return withOutputFile(context, flags, (keep) => operations[work](context, catalog, shell.io, flags, keep));
          },
          { timeoutSeconds: flags.timeout },
        );
      });

  const get = add('get', 'Print the state of each instance', 'runGet').addOption(continueOption());
  addExamples(get, 'dsc config get --file site.dsc.yaml');

  const test = add('test', 'Tell which instances are in their desired state', 'runTest', REPORT_FORMATS)
    .addOption(continueOption())
    .option('--fail-on-drift', 'exit 8 if an instance is not in its desired state')
    .addOption(hidden('--as-get').conflicts('asConfig'))
    .addOption(hidden('--as-config'));
  addExamples(
    test,
    'dsc config test -f site.dsc.yaml -o summary',
    'dsc config test -f site.dsc.yaml -o junit --fail-on-drift > drift.xml',
  );

  const set = add('set', 'Put each instance in its desired state', 'runSet', REPORT_FORMATS).addOption(
    continueOption(),
  );
  addExamples(
    addControlOptions(addWhatIfOptions(set)),
    'dsc config set -f site.dsc.yaml --what-if --save-plan plan.json -o summary',
    'dsc config set -f site.dsc.yaml --plan plan.json',
    'dsc config set -f site.dsc.yaml --journal site.jsonl --fail-on-drift --lock-timeout 600',
  );

  const exported = add('export', 'Print every instance of the listed resources, as a document', 'runExport');
  addExamples(exported.addOption(continueOption()), 'dsc config export -f wanted.dsc.yaml -o yaml > found.dsc.yaml');

  const validate = add('validate', 'Check a document without running it, and exit 5 if it is invalid', 'runValidate');
  addExamples(validate.option('--strict', 'count warnings as errors'), 'dsc config validate -f site.dsc.yaml --strict');

  for (const command of [get, test, set, exported]) {
    command
      .option('--parallel <n>', 'run up to this many instances at a time, each after what it depends on', parseParallel)
      .option(
        '--only <pattern>',
        'run the instances of this name or type, and what they need; it takes *, and repeats',
        collect,
      )
      .option('--skip <pattern>', 'leave out the instances of this name or type; it takes *, and repeats', collect);
  }
  addStoredCommands(parent, shell);
  for (const command of [get, test, set]) command.addOption(verdictsOption());

  add('resolve', 'Print the document and parameters that the properties of an Include name', 'runResolve');
}
