import { Option, type Command } from 'commander';
import { addExamples } from '../../shell/command';
import type { Shell } from '../../shell/program';
import type { CheckFlags } from './check';
import type { ManifestFlags } from './manifest';

const MODULES = ['<module...>', 'the folder, psd1 or psm1 of each module'] as const;

function addManifestCommand(program: Command, shell: Shell): void {
  const command = program
    .command('manifest')
    .description("Write an adapted resource manifest for each of a module's resources")
    .argument(...MODULES)
    .option('--out <dir>', 'write them here, not beside the module manifest')
    .option('--bundle', 'write one <Module>.dsc.manifests file for each module')
    .addOption(new Option('--format <format>', 'the format of the files').choices(['json', 'yaml']).default('json'))
    .option('--module-version <version>', "write this version in place of the module's own")
    .option('--overrides <file>', 'merge the keywords of this JSON or YAML file into the schemas')
    .option('--run-schema-method', "import the module, and use a class's static InstanceJsonSchema()")
    .addOption(new Option('--stdout', 'print the manifests and write nothing').conflicts(['check', 'watch']))
    .addOption(
      new Option('--check', 'write nothing, and fail if a manifest is missing, stale or orphaned').conflicts('watch'),
    )
    .option('--watch', 'write them again whenever the module changes')
    .action((paths: string[], flags: ManifestFlags) =>
      shell.run(async (context, runtime) =>
        (await import('./manifest')).runManifest(context, runtime, shell.io, paths, flags),
      ),
    );
  addExamples(command, 'dsc-bridge manifest ./MyModule', 'dsc-bridge manifest ./MyModule --bundle --check');
}

function addCheckCommand(program: Command, shell: Shell): void {
  const command = program
    .command('check')
    .description("Find mistakes in a module's resources, without running it")
    .argument(...MODULES)
    .addOption(
      new Option('--format <format>', 'how to print the findings').choices(['text', 'json', 'sarif']).default('text'),
    )
    .option('--strict', 'fail on warnings too')
    .option(
      '--disable <rules>',
      'turn these rules off, with commas between; it may be repeated',
      (rules: string, earlier?: string[]) => [...(earlier ?? []), rules],
    )
    .action((paths: string[], flags: CheckFlags) =>
      shell.run(async (context, runtime) =>
        (await import('./check')).runCheck(context, runtime, shell.io, paths, flags),
      ),
    );
  addExamples(
    command,
    'dsc-bridge check ./MyModule',
    'dsc-bridge check ./MyModule --strict --format sarif > check.sarif',
  );
}

export function addAuthoringCommands(program: Command, shell: Shell): void {
  addManifestCommand(program, shell);
  addCheckCommand(program, shell);
  const command = program
    .command('editor-schema')
    .description('Print a JSON Schema for documents that knows the resources of this machine')
    .action(() =>
      shell.run(async (context, runtime) =>
        (await import('./editor-schema')).printEditorSchema(context, runtime, shell.io),
      ),
    );
  addExamples(command, 'dsc-bridge editor-schema > dsc.schema.json');
}
