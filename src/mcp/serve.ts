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
import type { Context } from '../base/context';
import { DscError, failure, messageOf } from '../base/diagnostics';
import { stringifyJson } from '../base/json/writer';
import type { Io } from '../base/process/io';
import { DSC_VERSION } from '../base/system/paths';
import { didYouMean } from '../base/text/match';
import { CallQueue, runCall, type Work } from '../library/calls';
import type { Runtime } from '../library/runtime';
import { watchModules, type Watcher } from '../powershell/modules/watcher';
import { INVOKE_TOOLS } from './invoke-tools';
import { LIST_TOOLS } from './list-tools';
import { codeFor, type ToolValue } from './tool';
import { LineTransport } from './transport';

/** Reads a module again as soon as it changes, so that the next call finds the cache current. Calls never rely on it. */
export async function keepCacheCurrent(
  context: Context,
  { modules }: Runtime,
  queue: CallQueue,
): Promise<Watcher | undefined> {
  const note = (error: unknown): void =>
    context.tracer.debug(`The module cache is not kept current: ${messageOf(error)}`);
  try {
    return await watchModules(context, await modules.modulePath(context), async (touched) => {
      if (touched.length > 0) await queue.run(undefined, (own) => modules.list(own)).catch(note);
    });
  } catch (error) {
    note(error);
    return undefined;
  }
}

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
