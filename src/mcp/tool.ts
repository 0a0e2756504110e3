import { ErrorCode, ToolSchema, type Tool as Listing } from '@modelcontextprotocol/sdk/types.js';
import { z } from 'zod';
import type { Context } from '../base/context';
import { failure, type FailureKind } from '../base/diagnostics';
import { formatPath, type JsonLike } from '../base/json';
import type { Catalog } from '../resources/catalog';

export type ToolValue = Readonly<Record<string, JsonLike | undefined>>;

interface Traits {
  readonly name: string;
  /** `computes` needs no resource, so it need not wait for one. */
  readonly effect: 'computes' | 'reads' | 'changes';
  /** The JSON-RPC code of a kind of failure, where it is not the usual one. */
  readonly codes?: Partial<Record<FailureKind, ErrorCode>>;
}

export interface Tool extends Traits {
  readonly listing: Listing;
  call(args: Record<string, unknown>, context: Context, catalog: Catalog): ToolValue | Promise<ToolValue>;
}

interface ToolDefinition<Shape extends z.ZodRawShape> extends Traits {
  readonly title: string;
  readonly description: string;
  readonly input: Shape;
  readonly output: z.ZodRawShape;
  readonly run: (
    args: z.output<z.ZodObject<Shape>>,
    context: Context,
    catalog: Catalog,
  ) => ToolValue | Promise<ToolValue>;
}

const USUAL_CODES: Traits['codes'] = { arguments: ErrorCode.InvalidParams, input: ErrorCode.InvalidRequest };

export const codeFor = (tool: Tool, kind: FailureKind): ErrorCode =>
  tool.codes?.[kind] ?? USUAL_CODES[kind] ?? ErrorCode.InternalError;

/** Other unknown arguments are ignored, as by Microsoft's server. To ignore this one would change the machine. */
function refuseMisspeltWhatIf(args: Record<string, unknown>): void {
  const slip = Object.keys(args).find((key) => key !== 'what_if' && /^[-_]*(what.?if|dry.?run|no.?op)$/i.test(key));
  if (slip) throw failure(`Unknown argument '${slip}'`, "did you mean 'what_if'?", { kind: 'arguments' });
}

export function defineTool<Shape extends z.ZodRawShape>(definition: ToolDefinition<Shape>): Tool {
  const { name, effect, codes, title, description, run } = definition;
  const input = z.object(definition.input);
  const changes = effect === 'changes';
  const listing = ToolSchema.parse({
    name,
    description,
    inputSchema: z.toJSONSchema(input, { io: 'input', target: 'draft-2020-12' }),
    outputSchema: z.toJSONSchema(z.looseObject(definition.output), { target: 'draft-2020-12' }),
    annotations: { title, readOnlyHint: !changes, destructiveHint: changes, idempotentHint: true, openWorldHint: true },
  });
  const call: Tool['call'] = (args, context, catalog) => {
    refuseMisspeltWhatIf(args);
    const parsed = input.safeParse(args);
    if (parsed.success) return run(parsed.data, context, catalog);
    const faults = parsed.error.issues.map(({ path, message }) => `${formatPath(path.map(String))}: ${message}`);
    throw failure(`Invalid arguments for ${name}`, `${faults.join('; ')}.`, { kind: 'arguments' });
  };
  return { name, effect, codes, listing, call };
}
