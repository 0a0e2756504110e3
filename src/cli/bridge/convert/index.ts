import { Option, type Command } from 'commander';
import { addExamples } from '../../shell/command';
import { collect, timeoutOption } from '../../shell/options';
import type { Shell } from '../../shell/program';
import type { ConvertFlags } from './flags';

export function addConvertCommand(program: Command, shell: Shell): void {
  const command = program
    .command('convert')
    .description(
      'Write DSC v3 documents from compiled MOFs, Configuration scripts and WinGet 0.2 files. A script is run, with your rights',
    )
    .argument('<file...>', 'a .mof or a folder of them, a .ps1, or a WinGet file')
    .option('--out <dir>', 'write <node>.dsc.yaml here, not in the working directory')
    .addOption(new Option('--stdout', 'print the one document, and write none').conflicts('out'))
    .option('--node <name>', 'convert only this node')
    .addOption(
      new Option('-o, --output-format <format>', 'the format of the documents')
        .choices(['yaml', 'json'])
        .default('yaml'),
    )
    .option('--force', 'overwrite files')
    .option('--no-pins', "leave out each module's version")
    .option('--keep-types', "leave Windows' own resources their types, where PSDscResources has them too")
    .option('--report [file]', 'write the report as JSON too; with no file, print that in place of the text')
    .option('--secrets-out <file>', 'write the passwords to this private parameter file')
    .option('--certificate <file>', 'decrypt passwords with this PFX or PEM file, or this thumbprint')
    .option('--configuration <name>', "the script's configuration, where it has several")
    .option('--configuration-data <file>', "the script's configuration data: a psd1, JSON or YAML file")
    .option(
      '--parameter <name=value>',
      'a parameter of the script or of its configuration; it may be repeated',
      collect,
    )
    .addOption(Object.assign(timeoutOption(), { description: 'fail a script that takes longer' }))
    .action((files: string[], flags: ConvertFlags) =>
      shell.run(
        async (context, runtime) => (await import('./run')).runConvert(context, runtime, shell.io, files, flags),
        {
          timeoutSeconds: flags.timeout,
        },
      ),
    );
  addExamples(
    command,
    'dsc-bridge convert web01.mof',
    'dsc-bridge convert Web.ps1 --configuration-data Web.psd1 --parameter Port=8080 --out documents',
    'dsc-bridge convert web01.mof --certificate web01.pfx --secrets-out web01.parameters.json',
    'dsc-bridge convert configuration.winget --stdout',
  );
}

/** What another engine runs for the extension that imports a MOF. */
export function addImportCommand(program: Command, shell: Shell): void {
  program
    .command('import-mof', { hidden: true })
    .description('Print a MOF as a document, with its passwords')
    .argument('<file>')
    .action((file: string) =>
      shell.run(async (context, runtime) => (await import('./import')).printImport(context, runtime, shell.io, file)),
    );
}
