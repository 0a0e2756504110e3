import { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import {
  CallToolRequestSchema,
  ErrorCode,
  ListToolsRequestSchema,
  type CallToolRequest,
  type CallToolResult,
} from '@modelcontextprotocol/sdk/types.js';
import { once } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Context } from '../../../base/context';
import { DscError, failure, messageOf } from '../../../base/diagnostics';
import { stringifyJson } from '../../../base/json-text';
import { didYouMean } from '../../../base/suggest';
import { DSC_VERSION } from '../../../base/version';
import type { Runtime } from '../../../builtin/runtime';
import { CallQueue, runCall, type Work } from '../../../library/calls';
import type { Io } from '../../io';
import { INVOKE_TOOLS } from './invoke-tools';
import { LIST_TOOLS } from './list-tools';
import { codeFor, type ToolValue } from './tool';
import { LineTransport } from './transport';
import { keepCacheCurrent } from './watch';

const TOOLS = new Map([...LIST_TOOLS, ...INVOKE_TOOLS].map((tool) => [tool.name, tool]));

const INSTRUCTIONS =
  'Manages the state of this machine through DSC resources. Find a resource with list_dsc_resources and read its ' +
  'schema with show_dsc_resource. Before a set or a delete, run it with what_if to see what would change.';

/** The SDK sends the `code` of what a handler throws. Its own McpError would repeat the code in the message. */
const rpcError = (code: ErrorCode, message: string): Error => Object.assign(new Error(message), { code });

function createServer(context: Context, runtime: Runtime, queue: CallQueue): McpServer['server'] {
  async function callTool({ params }: CallToolRequest, { signal }: { signal: AbortSignal }): Promise<CallToolResult> {
    const { name, arguments: args = {} } = params;
    const tool = TOOLS.get(name);
    if (!tool) throw rpcError(ErrorCode.InvalidParams, `There is no tool '${name}'.${didYouMean(name, TOOLS.keys())}`);
    const work: Work<ToolValue> = (own) => tool.call(args, own, runtime.catalog);
    try {
      const value = await (tool.effect === 'computes' ? runCall(context, signal, work) : queue.run(signal, work));
      return { content: [{ type: 'text', text: stringifyJson(value) }], structuredContent: value, isError: false };
    } catch (error) {
      // Nobody hears the answer to a call that was cancelled, and it may say what had changed by then.
      if (signal.aborted) context.tracer.warn(messageOf(error));
      throw rpcError(codeFor(tool, error instanceof DscError ? error.kind : 'operation'), messageOf(error));
    }
  }

  // The tools are not registered with McpServer, which would answer a failure with a result instead of an error.
  const { server } = new McpServer({ name: 'dsc', version: DSC_VERSION }, { instructions: INSTRUCTIONS });
  server.registerCapabilities({ tools: {} });
  server.setRequestHandler(ListToolsRequestSchema, () => ({
    tools: [...TOOLS.values()].map(({ listing }) => listing),
  }));
  server.setRequestHandler(CallToolRequestSchema, callTool);
  return server;
}

/** Answers a client until it closes stdin. The calls that it has made by then still run to their end. */
export async function serve(context: Context, runtime: Runtime, io: Io): Promise<undefined> {
  const input = io.openStdin?.();
  if (!input) throw failure('The server cannot start', 'it has no stdin of its own.', { kind: 'server' });
  const queue = new CallQueue(context, runtime);
  const server = createServer(context, runtime, queue);
  const transport = new LineTransport(input, io.stdout);
  await server.connect(transport);
  const watching = keepCacheCurrent(context, runtime, queue);
  if (!context.signal.aborted) await Promise.race([transport.ended, once(context.signal, 'abort')]);
  // The SDK takes some promise turns to hand over the last request, and again to send the last answer.
  await nextTurn();
  await (await watching)?.close();
  await queue.drain();
  await nextTurn();
  await server.close();
  context.signal.throwIfAborted();
  if (input.errored) throw failure('The server cannot read stdin', input.errored.message, { kind: 'server' });
}
