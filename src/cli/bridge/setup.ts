import type { Context } from '../../base/context';
import type { Io } from '../../base/process/io';
import { installPwsh, type InstallOptions } from '../../powershell/install';
import { PWSH_VERSION } from '../../powershell/install/release';
import { readPwshVersion } from '../../powershell/install/tools';
import { findPwsh } from '../../powershell/locate/pwsh';

export interface SetupFlags extends Pick<InstallOptions, 'from' | 'mirror'> {
  readonly force?: boolean;
}

export async function setUp(context: Context, { stdout }: Io, { force, from, mirror }: SetupFlags): Promise<undefined> {
  const present = force ? undefined : findPwsh(context);
  if (present !== undefined) {
    stdout.write(`Using PowerShell ${await readPwshVersion(context, present)} at ${present}\n`);
    return;
  }
  const announce = (source: string): void => stdout.write(`Installing PowerShell ${PWSH_VERSION} ${source}...\n`);
  const installed = await installPwsh(context, { from, mirror, announce });
  stdout.write(`Installed PowerShell ${PWSH_VERSION} at ${installed}\n`);
  const chosen = context.settings.pwshPath ?? findPwsh(context);
  if (chosen && findPwsh(context) !== installed) {
    context.tracer.warn(`'${chosen}' comes before the new pwsh. To use the new one, set DSC_PWSH_PATH to ${installed}`);
  }
}
