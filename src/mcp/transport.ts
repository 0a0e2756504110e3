import type { Transport } from '@modelcontextprotocol/sdk/shared/transport.js';
import { ErrorCode, JSONRPCMessageSchema, type JSONRPCMessage } from '@modelcontextprotocol/sdk/types.js';
import type { Readable } from 'node:stream';
import { messageOf } from '../base/diagnostics';
import { isObject, toPlain, type Json, type JsonLike } from '../base/json';
import { LIMITS } from '../base/json/limits';
import { parseJson } from '../base/json/parser';
import { stringifyJson } from '../base/json/writer';
import type { OutputStream } from '../base/process/io';
import { splitLines } from '../base/text/lines';

/**
 * One message a line, as the SDK's own stdio transport has it. That one rounds 64-bit integers, and leaves a client
 * waiting that has sent a line which it cannot read.
 */
export class LineTransport implements Transport {
  onmessage?: Transport['onmessage'];
  onclose?: () => void;
  /** Settles when the client has closed its end. */
  readonly ended: Promise<void>;

  constructor(
    private readonly input: Readable,
    private readonly output: OutputStream,
  ) {
    this.ended = new Promise((resolve) => input.once('end', resolve).once('close', resolve).once('error', resolve));
  }

  start(): Promise<void> {
    const feed = splitLines((line) => this.#receive(line), LIMITS.fileBytes);
    this.input.setEncoding('utf8').on('data', feed);
    this.input.prependOnceListener('end', () => feed('\n'));
    return Promise.resolve();
  }

  send(message: JSONRPCMessage): Promise<void> {
    // The SDK types a result's members as unknown. They are its own plain data and our tools' JSON.
    this.#write(message as JsonLike);
    return Promise.resolve();
  }

  close(): Promise<void> {
    this.input.destroy();
    this.onclose?.();
    return Promise.resolve();
  }

  #write(message: JsonLike): void {
    this.output.write(`${stringifyJson(message)}\n`);
  }

  #refuse(id: Json | undefined, code: ErrorCode, message: string): void {
    this.#write({ jsonrpc: '2.0', id: id ?? null, error: { code, message } });
  }

  #parse(line: string | undefined): Json | undefined {
    let reason = `it is over the limit of ${LIMITS.fileBytes / 2 ** 20} MiB`;
    try {
      if (line !== undefined) return line.trim() === '' ? undefined : parseJson(line.trim());
    } catch (error) {
      reason = messageOf(error);
    }
    this.#refuse(null, ErrorCode.ParseError, `Cannot read the line as JSON: ${reason}.`);
    return undefined;
  }

  #receive(line: string | undefined): void {
    const value = this.#parse(line);
    if (value === undefined) return;
    const { data: message } = JSONRPCMessageSchema.safeParse(toPlain(value, true));
    const id = isObject(value) ? value.get('id') : null;
    if (message) this.onmessage?.(message);
    else this.#refuse(id, ErrorCode.InvalidRequest, 'This is no JSON-RPC 2.0 message.');
  }
}
