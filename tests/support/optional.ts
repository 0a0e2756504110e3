// What a machine may lack. `.ci/run` installs all of it, so there no test is skipped.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { currentMachine } from '../../src/base/context/machine';
import { findProgram } from '../../src/base/process/which';
import { IS_WINDOWS, IS_WINE, testUnless } from './platform';

function canLoad(name: string): boolean {
  try {
    return Boolean(jest.requireActual(name));
  } catch {
    return false;
  }
}

function mayLink(): boolean {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'dsc-test-'));
  try {
    fs.symlinkSync(folder, path.join(folder, 'link'));
    return true;
  } catch {
    return false;
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

export const ANSIBLE_PLAYBOOK = findProgram(currentMachine(), 'ansible-playbook');
export const GITEA = findProgram(currentMachine(), 'gitea');
export const HAS_NODE_PTY = canLoad('node-pty');

export const testWithAnsible = IS_WINDOWS
  ? testUnless(true, 'Ansible does not run on Windows')
  : testUnless(!ANSIBLE_PLAYBOOK, 'ansible-core is not installed');

export const testWithGitea = IS_WINDOWS
  ? testUnless(true, "PSResourceGet keeps its repositories in the user's true profile")
  : testUnless(!GITEA, 'gitea is not installed');

export const testWithSshKeygen = testUnless(
  !findProgram(currentMachine(), 'ssh-keygen'),
  'ssh-keygen is not installed',
);

/** Wine says that it has made a link, and makes none. */
export const testWithLinks = IS_WINE
  ? testUnless(true, 'Wine makes no links')
  : testUnless(IS_WINDOWS && !mayLink(), 'a link needs elevation or Developer Mode');

/** For a test that uses `Terminal`. */
export const testWithNodePty = IS_WINDOWS
  ? testUnless(true, 'the terminal of the tests runs sh and stty')
  : testUnless(!HAS_NODE_PTY, 'node-pty is not installed');
