import { Option, type Command } from 'commander';
import type { OutputFormat } from '../../../base/settings';
import { addExamples } from '../../frame/command';
import type { Shell } from '../../shell-types';
import { outputOption } from '../options';
import { SCHEMA_TYPES, type SchemaType } from './types';

export function addSchemaCommand(program: Command, shell: Shell): void {
  const schema = program
    .command('schema')
    .description('Print the JSON Schema of a file that dsc reads or a result that it prints')
    .addOption(new Option('-t, --type <type>', 'what to describe').choices(SCHEMA_TYPES).makeOptionMandatory())
    .addOption(outputOption())
    .action(({ type, outputFormat }: { type: SchemaType; outputFormat?: OutputFormat }) =>
      shell.run(async (context) => {
        const [{ buildSchema }, { printValue }] = await Promise.all([import('./build'), import('../../output/print')]);
        return printValue(context, shell.io, buildSchema(type), outputFormat);
      }),
    );
  addExamples(schema, 'dsc schema --type configuration -o pretty-json > document.schema.json');
}
