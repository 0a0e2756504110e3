import type { Context } from '../../base/context';
import { pathsOf, readVariable, withVariables, type Machine } from '../../base/context/machine';
import { failure, messageOf } from '../../base/diagnostics';
import { isObject, type Json } from '../../base/json';
import { parseJson } from '../../base/json/parser';

// Unlike reg.exe, this expands the values and does not pass them through the console's code page.
const READ_STORED = `
$stored = [Environment]::GetEnvironmentVariables('Machine'), [Environment]::GetEnvironmentVariables('User')
$bytes = [Text.Encoding]::UTF8.GetBytes((ConvertTo-Json $stored -Compress))
[Console]::OpenStandardOutput().Write($bytes, 0, $bytes.Length)`;

/** Lays the stored variables of the machine, then of the user, over the present ones. The user's `PATH` comes first. */
export function applyStoredVariables<T extends Machine>(machine: T, stored: readonly Json[]): T {
  let result = machine;
  const paths: string[] = [];
  for (const [name, value] of stored.filter(isObject).flatMap((variables) => [...variables])) {
    // The machine's USERNAME is SYSTEM, which Windows itself replaces for each user.
    if (typeof value !== 'string' || name.toUpperCase() === 'USERNAME') continue;
    if (name.toUpperCase() === 'PATH') paths.unshift(value);
    else result = withVariables(result, { [name]: value });
  }
  return paths.length > 0 ? withVariables(result, { PATH: paths.join(';') }) : result;
}

/** The context with the variables that a new process would have, since an installer has changed them in the registry. */
export async function reloadEnvironment(context: Context): Promise<Context> {
  if (context.platform !== 'win32') {
    context.tracer.info("A resource returned '_refreshEnv', which is ignored because this is not Windows");
    return context;
  }
  const { execa } = await import('execa');
  const windows = readVariable(context, 'SystemRoot') ?? 'C:\\Windows';
  const program = pathsOf(context).join(windows, 'System32', 'WindowsPowerShell', 'v1.0', 'powershell.exe');
  context.tracer.info("A resource returned '_refreshEnv', so the environment is read again from the registry");
  try {
    const args = ['-NoProfile', '-NonInteractive', '-Command', READ_STORED];
    const { stdout } = await execa(program, args, { stdin: 'ignore', cancelSignal: context.signal });
    return applyStoredVariables(context, [parseJson(stdout)].flat());
  } catch (error) {
    throw failure('Cannot read the environment from the registry', messageOf(error));
  }
}
