import { openTree } from '../../../base/process/tree';
import { findAccount, readIdentity } from '../../../base/windows/identity';
import { startAsUser, type LoggedOn } from '../../../base/windows/logon';
import type { Launcher } from '../launcher';
import type { Account, Credential } from './account';

/** To wait in Windows would hold one of Node's four threads for each user. */
const LOOK_EVERY_MS = 50;

/** What pwsh prints is not heard, since the process gets none of our handles. */
const launchWithLogon =
  ({ userName, password }: Credential): Launcher =>
  (context, { program, args }) => {
    const tree = openTree(context);
    let process: LoggedOn;
    try {
      process = startAsUser(userName, password, [program, ...args], context.cwd);
    } catch (error) {
      tree.release();
      throw error;
    }
    tree.add(process.pid);
    process.resume();
    let timer: NodeJS.Timeout;
    const ended = new Promise<string>((resolve) => {
      timer = setInterval(() => {
        const code = process.readExitCode();
        if (code === undefined) return;
        clearInterval(timer);
        process.close();
        resolve(`exit code ${code}`);
      }, LOOK_EVERY_MS);
    });
    const release = (): void => {
      timer.unref();
      tree.release();
    };
    return Promise.resolve({ tree, ended, release });
  };

export function openWindowsAccount(credential: Credential): Account {
  const id = findAccount(credential.userName);
  return {
    id,
    launcher: launchWithLogon(credential),
    findImpostor(pid) {
      const { user } = readIdentity(pid);
      return user === id ? undefined : `it is ${user}, not ${id}`;
    },
  };
}
