import { quoteName } from '../access';
import { define } from '../definition';
import { fail } from '../errors';
import { ANY, STRING } from '../kinds';
import { barFromUserFunction } from './deployment';
import { encodeComponent } from './encoding';

export const formatResourceId = (type: string, name: string): string => `${type}:${encodeComponent(name)}`;

export const RESOURCE_FUNCTIONS = [
  define({
    name: 'resourceId',
    category: ['resource'],
    usage: 'type, name',
    description: 'Makes the id of an instance, for dependsOn, reference() and stateChanged().',
    example: "'Microsoft/OSInfo', 'this machine'",
    takes: [STRING, STRING],
    returns: STRING,
    run([type, name]) {
      if (!/^[^/]*\/[^/]*$/.test(type)) fail("the type must have exactly one '/', as in Microsoft/OSInfo.", 0);
      return formatResourceId(type, name);
    },
  }),
  define({
    name: 'reference',
    category: ['resource'],
    usage: 'id',
    description: 'Gives the state of an instance that has finished, by its id or by a name that only it has.',
    constraints: 'Not in a user function. List the instance in dependsOn, so that it runs first.',
    example: "resourceId('Microsoft/OSInfo', 'this machine')",
    takes: [STRING],
    returns: ANY,
    passesOn: true,
    isLate: ({ run }) => !run,
    check: barFromUserFunction,
    run([id], { scope }) {
      const state = scope.run?.reference(id);
      if (state !== undefined) return state;
      const name = quoteName(scope.context.secrets, id);
      return fail(`the instance ${name} does not exist or has not run. List it in dependsOn to run it first.`, 0);
    },
  }),
];
