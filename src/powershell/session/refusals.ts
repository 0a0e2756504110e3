// How a machine's lockdown shows when pwsh starts. PowerShell 7 speaks only English, so its words can be matched.
import fs from 'node:fs';
import { PACKAGE_ROOT } from '../../base/system/paths';

const GROUP_POLICY = 'which a Group Policy or a policy in powershell.config.json sets, and no flag overrides';

/** The cause and the way out, where what pwsh printed says that it may not run our script. */
export function explainRefusal(printed: string, script: string): string | undefined {
  const text = printed.replace(/[\s|]+/g, ' ');
  if (text.includes('language mode')) {
    return (
      'It runs in constrained language mode, as App Control (WDAC) or AppLocker demands for scripts that it does not ' +
      `trust. Have an administrator allow the scripts in ${PACKAGE_ROOT}, and those of your modules, in that policy.`
    );
  }
  if (text.includes('running scripts is disabled')) {
    return `The execution policy is Restricted, ${GROUP_POLICY}. Have an administrator change it to RemoteSigned.`;
  }
  if (!/not digitally signed|about_Execution_Policies|AuthorizationManager/.test(text)) return undefined;
  const allSigned =
    `The execution policy is AllSigned, ${GROUP_POLICY}. Sign the .ps1 files in ${PACKAGE_ROOT} with a certificate that ` +
    'this machine trusts (Set-AuthenticodeSignature), or have an administrator change the policy to RemoteSigned.';
  return fs.existsSync(`${script}:Zone.Identifier`)
    ? `Our scripts are marked as downloaded, which the execution policy refuses. Run Unblock-File on all in ${PACKAGE_ROOT}.`
    : allSigned;
}
