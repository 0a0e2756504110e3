import type { Context } from '../../base/context';
import { expandVariables, withVariables, type Machine } from '../../base/context/machine';
import type { StoredVariable } from '../../base/windows/profile';

/** Lays the stored variables of the machine, then of the user, over the present ones. The user's `PATH` comes first. */
export function applyStoredVariables<T extends Machine>(machine: T, scopes: readonly (readonly StoredVariable[])[]): T {
  let result = machine;
  const valueOf = ({ text, expands }: StoredVariable): string => (expands ? expandVariables(result, text) : text);
  const paths: string[] = [];
  for (const scope of scopes) {
    // The machine's USERNAME is SYSTEM, which Windows itself replaces for each user.
    const others = scope.filter(({ name }) => !/^(USERNAME|PATH)$/i.test(name));
    // Those that refer to others come last, and so find the new values.
    for (const variable of others.toSorted((a, b) => Number(a.expands) - Number(b.expands))) {
      result = withVariables(result, { [variable.name]: valueOf(variable) });
    }
    paths.unshift(...scope.filter(({ name }) => /^PATH$/i.test(name)).map(valueOf));
  }
  return paths.length > 0 ? withVariables(result, { PATH: paths.join(';') }) : result;
}

/** The context with the variables that a new process would have, since an installer has changed them in the registry. */
export async function reloadEnvironment(context: Context): Promise<Context> {
  if (context.platform !== 'win32') {
    context.tracer.info("A resource returned '_refreshEnv', which is ignored because this is not Windows");
    return context;
  }
  context.tracer.info("A resource returned '_refreshEnv', so the environment is read again from the registry");
  const { readStoredVariables } = await import('../../base/windows/profile');
  return applyStoredVariables(context, [readStoredVariables('machine'), readStoredVariables('user')]);
}
