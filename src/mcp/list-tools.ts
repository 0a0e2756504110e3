// The tools that list and show.
import { ErrorCode } from '@modelcontextprotocol/sdk/types.js';
import { z } from 'zod';
import { buildSchema } from '../authoring/schemas';
import { SCHEMA_TYPES, titleOf } from '../authoring/schemas/types';
import type { Context } from '../base/context';
import { failure, isRecoverable } from '../base/diagnostics';
import type { Json } from '../base/json';
import { didYouMean } from '../base/text/match';
import { FUNCTION_CATEGORIES, listFunctions } from '../expressions';
import type { Catalog } from '../resources/catalog';
import type { Resource } from '../resources/resource';
import { defineTool } from './tool';

async function checkAdapter(context: Context, catalog: Catalog, type: string): Promise<void> {
  const adapters = (await catalog.list(context)).filter(({ kind }) => kind === 'adapter').map((entry) => entry.type);
  if (adapters.some((each) => each.toLowerCase() === type.toLowerCase())) return;
  throw failure('Unknown adapter', `no adapter is named '${type}'.${didYouMean(type, adapters)}`, {
    kind: 'arguments',
  });
}

/** A resource may have no schema, and is worth showing all the same. */
async function findSchema(context: Context, resource: Resource): Promise<Json | undefined> {
  try {
    return await resource.schema(context);
  } catch (error) {
    if (!isRecoverable(error)) throw error;
    context.tracer.info(error.message);
    return undefined;
  }
}

const text = z.string();

export const LIST_TOOLS = [
  defineTool({
    name: 'list_dsc_resources',
    title: 'List resources',
    description:
      'Lists the DSC resources of this machine. PowerShell resources are listed by their adapter, such as ' +
      'Microsoft.Adapter/PowerShell.',
    effect: 'reads',
    input: { adapter: text.nullish().describe('List the resources of this adapter instead.') },
    output: {
      resources: z.array(
        z.object({ type: text, kind: text, description: text.nullable(), requireAdapter: text.nullable() }),
      ),
    },
    async run({ adapter }, context, catalog) {
      if (adapter) await checkAdapter(context, catalog, adapter);
      const entries = await catalog.list(context, { adapter: adapter || undefined });
      return {
        resources: entries.map(({ type, kind, description, requireAdapter }) => ({
          type,
          kind,
          description,
          requireAdapter,
        })),
      };
    },
  }),
  defineTool({
    name: 'show_dsc_resource',
    title: 'Show a resource',
    description: "Gives a resource's version, its capabilities, and the JSON Schema of its properties.",
    effect: 'reads',
    codes: { 'not-found': ErrorCode.InvalidParams },
    input: { type: text.describe('The type of the resource, such as Microsoft/OSInfo.') },
    output: {
      type: text,
      kind: text,
      version: text,
      capabilities: z.array(text),
      description: text.optional(),
      author: text.optional(),
      schema: z.unknown().optional(),
    },
    async run(args, context, catalog) {
      const resource = await catalog.find(context, args);
      const { type, kind, version, capabilities, description, author } = resource.entry;
      const known = { description: description ?? undefined, author: author ?? undefined };
      return { type, kind, version, capabilities, ...known, schema: await findSchema(context, resource) };
    },
  }),
  defineTool({
    name: 'list_dsc_functions',
    title: 'List functions',
    description: 'Lists the functions that an expression in a document can call.',
    effect: 'computes',
    input: {
      function_filter: text.nullish().describe('A name, or a pattern with * and ?.'),
      category_filter: z.array(z.enum(FUNCTION_CATEGORIES)).nullish().describe('Categories, all of which must hold.'),
      description_filter: text.nullish().describe('Text within the description, or a pattern with * and ?.'),
    },
    output: { functions: z.array(z.looseObject({ name: text, syntax: text, description: text })) },
    run: (args) => ({
      functions: listFunctions({
        name: args.function_filter ?? undefined,
        categories: args.category_filter ?? undefined,
        description: args.description_filter ?? undefined,
      }),
    }),
  }),
  defineTool({
    name: 'show_dsc_schema',
    title: 'Show a schema',
    description: 'Gives the JSON Schema of a file that DSC reads, such as Configuration, or of a result.',
    effect: 'computes',
    input: { type: z.enum(SCHEMA_TYPES.map(titleOf)).describe('What to describe.') },
    output: { schema: z.looseObject({}) },
    run: ({ type }) => ({
      schema: SCHEMA_TYPES.filter((each) => titleOf(each) === type).map((each) => buildSchema(each))[0],
    }),
  }),
];
