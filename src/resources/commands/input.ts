import type { Environment } from '../../base/context/machine';
import { DscError, errorAt, type Diagnostic } from '../../base/diagnostics';
import { describeKind, isNumber, isObject, type Json } from '../../base/json';
import { stringifyJson } from '../../base/json/writer';
import { isSecure } from '../../base/secrets';
import type { MethodCommand } from '../manifests/model';
import type { Input, ResourceEntry } from '../resource';
import type { Invocation } from './invoke';

const textOf = (value: Json): string | undefined =>
  typeof value === 'string' || isNumber(value) ? String(value) : undefined;

function toVariable(value: Json): string | undefined {
  if (typeof value === 'boolean') return String(value);
  if (!Array.isArray(value)) return textOf(value);
  const items = value.map(textOf);
  return items.includes(undefined) ? undefined : items.join(',');
}

function findObstacle(name: string, value: Json): string | undefined {
  if (!/^[^=\0]+$/.test(name)) return 'cannot be the name of a variable';
  const text = toVariable(value);
  if (text !== undefined) return text.includes('\0') ? 'holds a NUL character' : undefined;
  const kind = isSecure(value) ? 'a secure value' : describeKind(value);
  return `is ${kind}, and only strings, numbers, booleans and arrays of strings or numbers can be given`;
}

/** What keeps an input from being given as environment variables. */
export function checkVariables(type: string, input: Json): Diagnostic[] {
  const summary = `Cannot give '${type}' its input as environment variables`;
  if (!isObject(input)) return [errorAt(summary, `it must be an object, not ${describeKind(input)}.`, { path: [] })];
  return [...input].flatMap(([name, value]) => {
    const obstacle = value === null ? undefined : findObstacle(name, value);
    return obstacle === undefined ? [] : [errorAt(summary, `'${name}' ${obstacle}.`, { path: [name] })];
  });
}

/** A variable for each top-level property that is not null. */
function toVariables(type: string, input: Json): Environment {
  const faults = checkVariables(type, input);
  if (faults.length > 0 || !isObject(input)) throw new DscError(faults);
  return Object.fromEntries(
    [...input].filter(([, value]) => value !== null).map(([name, value]) => [name, toVariable(value)]),
  );
}

/** How a method is told of its target and its input. Under a `single` adapter the target is the adapted resource. */
export function describeInvocation(
  command: MethodCommand,
  target: ResourceEntry,
  input: Input,
  whatIf = false,
): Invocation {
  const json = input === undefined ? undefined : stringifyJson(input);
  return {
    type: target.type,
    values: {
      jsonInputArg: json,
      resourceTypeArg: target.type,
      resourceVersionArg: target.version,
      resourcePathArg: target.path,
      adaptedContentArg: target.adaptedContent === null ? true : stringifyJson(target.adaptedContent),
      whatIfArg: whatIf || undefined,
    },
    stdin: command.input === 'stdin' ? json : undefined,
    variables: command.input === 'env' && input !== undefined ? toVariables(target.type, input) : undefined,
  };
}
