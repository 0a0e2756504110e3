import { Option, type Command } from 'commander';
import { addExamples } from '../../shell/command';
import { addInputOptions, addWhatIfOptions, outputOption, timeoutOption, verdictsOption } from '../../shell/options';
import type { Shell } from '../../shell/program';
import type { ConfigFlags } from './request';

const REPORT_FORMATS = ['summary', 'junit'];

const hidden = (flags: string): Option => new Option(flags).hideHelp();

const continueOption = (): Option =>
  new Option('--continue-on-error', 'run all that does not depend on a failure, print the results and exit 2');

export function addConfigCommands(program: Command, shell: Shell): void {
  const parent = program
    .command('config')
    .description('Run a configuration document')
    .option('-p, --parameters <text>', "values for the document's parameters, as JSON or YAML")
    .option('-f, --parameters-file <path>', 'a file of such values, or - for stdin; --parameters overrides it')
    .option('-r, --system-root <path>', 'the folder that systemRoot() gives')
    .addOption(hidden('--as-group'))
    .addOption(hidden('--as-assert'))
    .addOption(hidden('--as-include'));
  addExamples(parent, "dsc config --parameters 'parameters: {port: 8080}' set --file site.dsc.yaml");

  const add = (
    name: string,
    description: string,
    work: keyof typeof import('./operations'),
    formats: string[] = [],
  ): Command =>
    addInputOptions(parent.command(name, { hidden: name === 'resolve' }), 'the document')
      .description(description)
      .addOption(outputOption(...formats))
      .addOption(timeoutOption())
      .action((own: ConfigFlags<never>) => {
        const flags = { ...parent.opts(), ...own };
        return shell.run(
          async (context, { catalog }) => (await import('./operations'))[work](context, catalog, shell.io, flags),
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
    addWhatIfOptions(set),
    'dsc config set -f site.dsc.yaml --what-if -o summary',
    'dsc config set -f site.dsc.yaml',
  );

  const exported = add('export', 'Print every instance of the listed resources, as a document', 'runExport');
  addExamples(exported.addOption(continueOption()), 'dsc config export -f wanted.dsc.yaml -o yaml > found.dsc.yaml');

  const validate = add('validate', 'Check a document without running it, and exit 5 if it is invalid', 'runValidate');
  addExamples(validate.option('--strict', 'count warnings as errors'), 'dsc config validate -f site.dsc.yaml --strict');

  for (const command of [get, test, set]) command.addOption(verdictsOption());

  add('resolve', 'Print the document and parameters that the properties of an Include name', 'runResolve');
}
