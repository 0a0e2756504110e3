import { createContext } from '../../src/base/context';
import { toObject, toPlain } from '../../src/base/json';
import { evaluate, type Scope } from '../../src/expressions';

export function createScope({ parameters = {}, variables = {}, machine = {}, ...rest } = {}): Scope {
  const context = createContext({ platform: 'linux', env: {}, cwd: '/', ...machine });
  return { context, parameters: toObject(parameters), variables: toObject(variables), ...rest };
}

/** The value of a call, written without its brackets, as an ordinary value. */
export const run = async (call, scope = createScope()) => toPlain(await evaluate(`[${call}]`, scope), true);

export const faultOf = (call, scope = createScope()) =>
  evaluate(`[${call}]`, scope).then(
    (value) => Promise.reject(new Error(`It gave ${value}`)),
    (error) => error,
  );
