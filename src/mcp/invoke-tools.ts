// The tools that run something.
import { ErrorCode } from '@modelcontextprotocol/sdk/types.js';
import { z } from 'zod';
import type { Context } from '../base/context';
import { DscError, errorAt } from '../base/diagnostics';
import { MOST_PARALLEL } from '../base/context/settings';
import { parseData, type Data } from '../base/json/data';
import { parseDocument } from '../engine/document/document';
import { FaultLog, Faults, Place } from '../engine/faults';
import { callFunction, evaluate } from '../expressions';
import { asParameterFile, DOCUMENT_OPERATIONS } from '../library/config';
import { operateOnInstance } from '../library/resources';
import { readValue } from '../library/values';
import { defineTool } from './tool';

const whatIfArgument = z.boolean().nullish().describe('Change nothing, and tell what would change.');
const ANY_RESULT = { result: z.unknown() };
const OBJECT_RESULT = { result: z.union([z.looseObject({}), z.array(z.unknown())]) };

async function parseOptional(text: string | null | undefined, name: string): Promise<Data | undefined> {
  return text?.trim() ? parseData(text, name, { sensitive: true }) : undefined;
}

/** Text that is no document is the client's fault, and has another code than a run that fails. */
function checkShape(context: Context, { value, source }: Data): void {
  const log = new FaultLog(false);
  parseDocument(value, new Place(source), new Faults(log), 'optional');
  if (log.errorCount === 0) return;
  throw new DscError([errorAt('Invalid configuration'), ...log.drain(context)], 'input');
}

export const INVOKE_TOOLS = [
  defineTool({
    name: 'invoke_dsc_resource',
    title: 'Run an operation on a resource',
    description:
      'Gets, tests, sets, exports or deletes an instance of one resource. Set and delete change this machine, ' +
      'unless what_if is true.',
    effect: 'changes',
    codes: { 'not-found': ErrorCode.InvalidRequest },
    input: {
      operation: z.enum(['get', 'set', 'test', 'export', 'delete']),
      resource_type: z.string().describe('The type of the resource.'),
      properties_json: z.string().nullish().describe("The instance's properties, as JSON text."),
      what_if: whatIfArgument,
    },
    output: OBJECT_RESULT,
    async run({ operation, resource_type: type, properties_json, what_if }, context, catalog) {
      const input = (await parseOptional(properties_json, 'properties_json'))?.value;
      return {
        result: await operateOnInstance(context, catalog, { operation, type, input, whatIf: what_if === true }),
      };
    },
  }),
  defineTool({
    name: 'invoke_dsc_config',
    title: 'Run an operation on a document',
    description:
      'Gets, tests, sets or exports the instances of a configuration document. Set changes this machine, unless ' +
      'what_if is true.',
    effect: 'changes',
    input: {
      operation: z.enum(['get', 'set', 'test', 'export']),
      configuration: z.string().describe('The document, as YAML or JSON text.'),
      parameters: z.string().nullish().describe('A map of parameter names to values, as YAML or JSON text.'),
      what_if: whatIfArgument,
      parallel: z
        .number()
        .int()
        .min(1)
        .max(MOST_PARALLEL)
        .nullish()
        .describe('How many instances may run at a time, each after what it depends on.'),
    },
    output: OBJECT_RESULT,
    async run({ operation, configuration, parameters, what_if, parallel }, context, catalog) {
      const given = await parseOptional(parameters, 'parameters');
      const document = await parseData(configuration, 'configuration');
      checkShape(context, document);
      const request = { document, parameters: given && [asParameterFile(given)] };
      const options = { whatIf: what_if === true, parallel: parallel ?? undefined };
      return { result: await DOCUMENT_OPERATIONS[operation](context, catalog, request, options) };
    },
  }),
  defineTool({
    name: 'invoke_dsc_expression',
    title: 'Evaluate an expression',
    description: "Evaluates an expression such as [concat('a', 'b')], with no parameters, variables or secrets.",
    effect: 'computes',
    codes: { operation: ErrorCode.InvalidRequest },
    input: { expression: z.string().describe('The expression, with its brackets.') },
    output: ANY_RESULT,
    run: async ({ expression }, context) => ({
      result: context.secrets.redact(await evaluate(expression, { context })),
    }),
  }),
  defineTool({
    name: 'invoke_dsc_function',
    title: 'Call a function',
    description: 'Calls one of the functions that list_dsc_functions shows.',
    effect: 'computes',
    codes: { operation: ErrorCode.InvalidRequest },
    input: {
      function: z.string().describe("The function's name."),
      parameters: z.array(z.unknown()).describe('Its arguments, as JSON values.'),
    },
    output: ANY_RESULT,
    async run({ function: name, parameters }, context) {
      const args = parameters.map((each, index) => readValue(each, ['parameters', index]));
      context.secrets.collect(args);
      return { result: context.secrets.redact(await callFunction(name, args, { context })) };
    },
  }),
];
