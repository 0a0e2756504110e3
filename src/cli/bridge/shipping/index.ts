import type { Command } from 'commander';
import { addExamples } from '../../shell/command';
import { collect } from '../../shell/options';
import type { Shell } from '../../shell/program';
import type { PackFlags } from './bundle';
import type { VerifyFlags } from './signatures';

const addPackOptions = (command: Command, parameters: string): Command =>
  command
    .requiredOption('-f, --file <path>', 'the document')
    .option('--parameters-file <path>', parameters)
    .option('--add <path>', 'another file or folder below that of the document; may be repeated', collect);

export function addShippingCommands(program: Command, shell: Shell): void {
  const { io } = shell;
  const bundle = program
    .command('bundle')
    .description('Pack a document with all that it needs, for a machine with no network');
  addPackOptions(bundle, 'values for its parameters, which whoever has the bundle can read')
    .requiredOption('--out <path>', 'the file to write, such as site.dsc.zip')
    .action((flags: PackFlags & { out: string }) =>
      shell.run(async (context, { catalog }) => (await import('./bundle')).writeBundle(context, catalog, io, flags)),
    );
  addExamples(bundle, 'dsc-bridge bundle --file site.dsc.yaml --out site.dsc.zip');

  const sbom = program.command('sbom').description("Write a document's bill of materials beside it, in CycloneDX");
  addPackOptions(sbom, 'values for the parameters that choose what it includes').action((flags: PackFlags) =>
    shell.run(async (context, { catalog }) => (await import('./bundle')).writeSbom(context, catalog, io, flags)),
  );
  addExamples(sbom, 'dsc-bridge sbom --file site.dsc.yaml');

  const files = ['<file...>', 'documents, locks, resource manifests or bundles'] as const;
  const sign = program
    .command('sign')
    .description('Sign files with an OpenSSH key. Each signature is written beside its file, as <file>.sig')
    .argument(...files)
    .requiredOption(
      '-k, --key <path>',
      'a private key, a certificate, or a public key whose private one is in ssh-agent',
    )
    .action((names: string[], { key }: { key: string }) =>
      shell.run(async (context) => (await import('./signatures')).sign(context, io, names, key)),
    );
  addExamples(sign, 'dsc-bridge sign site.dsc.zip --key ~/.ssh/id_ed25519');

  const verify = program
    .command('verify')
    .description('Check the signatures of files, and the modules of a lock. It exits 5 if any is not good')
    .argument(...files)
    .option('--allowed-signers <path>', "an allowed-signers file of OpenSSH; the policy's signers unless set")
    .option('--signed-by <principal>', 'the signer must be this one; repeat it to allow more', collect)
    .action((names: string[], flags: VerifyFlags) =>
      shell.run(async (context) => (await import('./signatures')).verify(context, io, names, flags)),
    );
  addExamples(verify, 'dsc-bridge verify site.dsc.zip --allowed-signers allowed_signers');
}
