// The signs that a module needs Windows PowerShell 5.1, and what to do then.
import type { ModuleModel } from './model';

const WAY_OUT =
  "dsc-bridge runs only PowerShell 7. Use a version of the module that supports it, or run the resource on Windows with Microsoft's adapter: " +
  'put its folder on PATH, and give the instance directives: { requireAdapter: Microsoft.Adapter/WindowsPowerShell }.';

const GONE_COMMANDS =
  /\w+-(Wmi\w+|PSSnapin|EventLog|ComputerRestore|WebServiceProxy|Transaction)|(Add|Remove|Checkpoint|Restore)-Computer/;

/** What PowerShell 7 says where it meets what only its forerunner has. */
const FAULTS = [
  /"#requires" statement for PowerShell editions 'Desktop'/,
  /does not support current PowerShell edition/,
  /Workflow is not supported/,
  new RegExp(`The term '(${GONE_COMMANDS.source})' is not recognized`, 'i'),
  /Could not load type '[^']+' from assembly '(mscorlib|System[\w.]*), Version=4\.0\.0\.0/,
];

/** A sentence on a module whose own files say that it needs Windows PowerShell. */
export const describeNeed = ({ name, windowsPowerShell }: ModuleModel): string | undefined =>
  windowsPowerShell && `${name} is made for Windows PowerShell 5.1: ${windowsPowerShell.reason}. ${WAY_OUT}`;

/** What to add to the reason why a call failed. Many modules that name only the old edition run all the same. */
export function explainByEdition(module: ModuleModel, reason: string): string | undefined {
  const need = describeNeed(module);
  if (FAULTS.some((fault) => fault.test(reason)))
    return need ?? `${module.name} needs Windows PowerShell 5.1 for this. ${WAY_OUT}`;
  return need && `This may be the cause: ${need}`;
}
