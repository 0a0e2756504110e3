import type { Context } from '../../base/context';
import { TRACE_LEVELS, type TraceEvent } from '../../base/context/tracer';
import { isObject, type Json } from '../../base/json';
import { parseJson } from '../../base/json/parser';
import { stringifyJson } from '../../base/json/writer';

const KEPT_LINES = 40;
const KEPT_COLUMNS = 2000;

function parseObject(line: string): ReadonlyMap<string, Json> | undefined {
  if (!line.trimStart().startsWith('{')) return undefined;
  try {
    const value = parseJson(line);
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** The message in a line such as `{"warn": "…"}`, or in a line of an engine's own JSON trace. */
export function readMessage(context: Context, line: string): TraceEvent | undefined {
  const object = parseObject(line);
  if (!object) return undefined;
  const show = (value: Json): string =>
    typeof value === 'string' ? value : stringifyJson(context.secrets.redact(value));
  const [named, fields] = [object.get('level'), object.get('fields')];
  const relayedLevel = TRACE_LEVELS.find((level) => level.toUpperCase() === named);
  const relayed = isObject(fields) ? (fields.get('message') ?? fields.get('trace_message')) : undefined;
  if (relayedLevel && relayed !== undefined) return { level: relayedLevel, message: show(relayed), relayed: true };
  const level = TRACE_LEVELS.find((each) => object.has(each));
  return level && { level, message: show(object.get(level) ?? null) };
}

/** Traces what a program writes to stderr, and keeps the last of it to explain a failure. */
export class StderrLog {
  readonly #kept: string[] = [];
  #dropped = 0;

  constructor(private readonly context: Context) {}

  add(line: string, pid: number): void {
    if (line.trim() === '') return;
    const { tracer, secrets } = this.context;
    const event = readMessage(this.context, line);
    const message = event?.message ?? line;
    tracer.write(event?.level ?? 'trace', `PID ${pid}: ${message}`, event?.relayed);
    if (event && event.level !== 'error') return;
    // It is redacted before it is cut, which could leave half a secret.
    this.#kept.push(secrets.redactText(message).slice(0, KEPT_COLUMNS));
    if (this.#kept.length > KEPT_LINES && this.#kept.shift() !== undefined) this.#dropped++;
  }

  /** The kept lines, to end a message with. */
  describe(): string {
    const lines = this.#dropped > 0 ? [`(${this.#dropped} earlier lines left out)`, ...this.#kept] : this.#kept;
    return lines.map((line) => (lines.length > 1 ? `\n  ${line}` : ` ${line}`)).join('');
  }
}
