import type { Command } from 'commander';
import { addExamples } from '../../frame/command';
import { timeoutOption } from '../../frame/options';
import type { Shell } from '../../shell-types';

export function addServerCommand(program: Command, shell: Shell): void {
  const server = program
    .command('server')
    .alias('mcp')
    .description('Offer resources and documents to an MCP client, over stdin and stdout')
    .addOption(timeoutOption())
    .action(({ timeout }: { timeout?: number }) =>
      shell.run(async (context, runtime) => (await import('./serve')).serve(context, runtime, shell.io), {
        timeoutSeconds: timeout,
      }),
    );
  addExamples(server, 'dsc --trace-format plaintext server --timeout 600');
}
