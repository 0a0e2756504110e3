import { warnOfInstance, type Context } from '../../base/context';
import { warningAt } from '../../base/diagnostics';
import { toObject } from '../../base/json';
import { hasKey, parseKey, readValue } from '../../base/windows/registry';
import { createSession } from '../../powershell/session/session';
import { canDoWithout } from '../../resources/operations/changes';
import type { InProcessMethods } from '../../resources/operations/in-process';

const WINDOWS = 'HKLM\\SOFTWARE\\Microsoft\\Windows\\CurrentVersion';
const SESSION_MANAGER = 'HKLM\\SYSTEM\\CurrentControlSet\\Control\\Session Manager';
const CLIENT = 'HKLM\\SOFTWARE\\Microsoft\\CCM';

const ASK_CLIENT =
  '(Invoke-CimMethod -Namespace root/ccm/ClientSDK -ClassName CCM_ClientUtilities -MethodName DetermineIfRebootPending).RebootPending';

/** Configuration Manager's client answers only through CIM, so pwsh is started where there is one. */
async function askClient(context: Context): Promise<boolean> {
  if (!hasKey(parseKey(CLIENT))) return false;
  const session = createSession();
  try {
    const { runScript } = await import('../powershell/run-script');
    return (await runScript(context, session, 'The question', { script: ASK_CLIENT }, {})).output[0] === true;
  } catch (error) {
    if (!canDoWithout(context, error)) throw error;
    warnOfInstance(
      context,
      warningAt("Configuration Manager's client did not say whether it needs a restart", error.message),
    );
    return false;
  } finally {
    await session.close();
  }
}

export const REBOOT_PENDING: InProcessMethods = {
  async get(context) {
    const signs = {
      'Component Based Servicing': hasKey(parseKey(`${WINDOWS}\\Component Based Servicing\\RebootPending`)),
      'Windows Update': hasKey(parseKey(`${WINDOWS}\\WindowsUpdate\\Auto Update\\RebootRequired`)),
      'Pending File Rename Operations':
        readValue(parseKey(SESSION_MANAGER), 'PendingFileRenameOperations') !== undefined,
      'SCCM Client': await askClient(context),
    };
    const reasons = Object.entries(signs).flatMap(([reason, isSeen]) => (isSeen ? reason : []));
    return toObject({ rebootPending: reasons.length > 0, reason: reasons.length > 0 ? reasons : null });
  },
  takesMetadata: false,
};
