import { toObject, type Json } from '../../base/json';
import { wrapSecure } from '../../base/secrets';
import { readOsInfo } from '../../base/system/os-info';
import { securityContextOf } from '../../base/system/privilege';
import { didYouMean } from '../../base/text/match';
import { quoteName } from '../access';
import { define } from '../definition';
import { fail } from '../errors';
import { ANY, OBJECT, optional, STRING } from '../kinds';
import type { Scope } from '../scope';

export function barFromUserFunction({ within }: Scope): void {
  if (within === 'userFunction') fail('it is not available in a user function. Pass the value as an argument.');
}

function checkDeclared(scope: Scope, noun: 'parameter' | 'variable', name: string | undefined): void {
  const declared = scope[`${noun}s`];
  if (name === undefined || declared?.has(name)) return;
  const detail = `there is no ${noun} ${quoteName(scope.context.secrets, name)} here.`;
  fail(detail + didYouMean(name, declared?.keys() ?? []), 0, `Unknown ${noun}`);
}

function readDeclared(scope: Scope, noun: 'parameter' | 'variable', name: string): Json {
  checkDeclared(scope, noun, name);
  const value = scope[`${noun}s`]?.get(name);
  if (value !== undefined) return value;
  const detail = `${quoteName(scope.context.secrets, name)} was given no value and has no defaultValue.`;
  return fail(detail, 0, 'Missing parameter');
}

export const DEPLOYMENT_FUNCTIONS = [
  define({
    name: 'parameters',
    category: ['deployment'],
    usage: 'name',
    description: "Gives a parameter's value, or an argument's in a user function. A secure one stays secure.",
    constraints: "Not in a parameter's defaultValue.",
    example: "'site'",
    takes: [STRING],
    returns: ANY,
    passesOn: true,
    check(scope, name) {
      if (scope.within === 'parameterDefault') fail("it cannot be used in a parameter's defaultValue. Use a variable.");
      checkDeclared(scope, 'parameter', name);
    },
    run: ([name], { scope }) => readDeclared(scope, 'parameter', name),
  }),
  define({
    name: 'variables',
    category: ['deployment'],
    usage: 'name',
    description: "Gives a variable's value.",
    constraints: 'Not in a user function. A variable sees those declared before it.',
    example: "'folder'",
    takes: [STRING],
    returns: ANY,
    passesOn: true,
    check(scope, name) {
      barFromUserFunction(scope);
      checkDeclared(scope, 'variable', name);
    },
    run: ([name], { scope }) => readDeclared(scope, 'variable', name),
  }),
  define({
    name: 'secret',
    category: ['deployment'],
    usage: 'name, [vault]',
    description: 'Asks the secret extensions for a secret, and gives it as a secure string.',
    example: "'database'",
    takes: [STRING, optional(STRING)],
    returns: OBJECT,
    isLate: () => true,
    async run([name, vault], { scope }) {
      const secret = await (scope.readSecret ?? fail('secret extensions are not available here.'))(name, vault);
      scope.context.secrets.add(secret);
      return wrapSecure(secret);
    },
  }),
  define({
    name: 'context',
    category: ['deployment'],
    usage: '',
    description: "Gives an object with 'os', the state of Microsoft/OSInfo, and 'security': elevated or restricted.",
    example: '',
    takes: [],
    returns: OBJECT,
    run: (_, { scope: { context } }) => toObject({ os: readOsInfo(context), security: securityContextOf(context) }),
  }),
];
