import os from 'node:os';
import { ownIdentity } from '../../src/base/windows/identity';
import { launchDetached } from '../../src/powershell/session/launcher';
import { startPwshIn } from '../../src/powershell/session/run-as';
import { openWindowsAccount } from '../../src/powershell/session/run-as/windows';
import { dscClass, log, readLog } from '../support/classes';
import { testUnless } from '../support/platform';
import { sandboxed } from '../support/sandbox';

const get = (box, type, input) =>
  box.dsc(['-l', 'trace', 'resource', 'get', '-r', type, '-f', '-'], { stdin: JSON.stringify(input) });

/** All of an account but its logon, in whose place pwsh starts as us. */
const withoutLogon = (userName, env) => ({
  ...openWindowsAccount({ userName, password: '' }),
  launcher: (context, launch) => launchDetached(context, { ...launch, env }),
});

test(
  'a pwsh is let in by the pipe of its user, and keeps the variables that it started with',
  sandboxed(async (box) => {
    const context = box.context({ env: { API_KEY: 'of-the-caller' } });
    const account = withoutLogon(os.userInfo().username, { ...box.env, OWN: 'of-the-user' });
    expect(account.id).toBe(ownIdentity().user);
    const pwsh = await startPwshIn(context, context.signal, 'me', account);
    box.defer(() => pwsh.close());
    const script = '"$env:OWN|$env:API_KEY|$($PsDscContext.RunAsUser)|$PWD"';
    expect(JSON.parse((await pwsh.call(context, { kind: 'runScript', script })).output)).toEqual([
      `of-the-user||me|${box.root}`,
    ]);
  }),
);

test(
  'a pwsh of any other user than the one asked for is given nothing',
  sandboxed(async (box) => {
    const context = box.context();
    await expect(startPwshIn(context, context.signal, 'x', withoutLogon('NETWORK SERVICE', box.env))).rejects.toThrow(
      /it runs as S-1-5-21\S+, not as S-1-5-20/,
    );
  }),
);

test(
  'an unknown account is refused before its module loads, and the password is not shown',
  sandboxed(async (box) => {
    box.module('Desk', `${log('loaded')}\n${dscClass('Note')}`);
    const { code, stderr } = await get(box, 'Desk/Note', {
      Id: 'a',
      PsDscRunAsCredential: { username: '.\\dsc-nobody', password: 'tiger-42' },
    });
    expect([code, readLog(box)]).toEqual([2, []]);
    expect(stderr).toMatch(/Cannot run as '.\\dsc-nobody'.*Cannot find the account/);
    expect(stderr).not.toContain('tiger-42');
  }),
);

const { DSC_TEST_USER: username, DSC_TEST_PASSWORD: password } = process.env;

testUnless(!username, 'it needs an account in DSC_TEST_USER and DSC_TEST_PASSWORD, and Wine cannot log on')(
  'a logon gives a pwsh of that user, and a wrong password none',
  sandboxed(async (box) => {
    const input = (given) => ({ GetScript: '[Environment]::UserName', Credential: { username, password: given } });
    expect((await get(box, 'PSDesiredStateConfiguration/Script', input(password))).json.actualState.Result).toBe(
      username,
    );
    expect((await get(box, 'PSDesiredStateConfiguration/Script', input(`${password}!`))).stderr).toContain(
      'The logon failed',
    );
  }),
);
