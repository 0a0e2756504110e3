// What a machine may lack. `.ci/run` installs all of it, so there no test is skipped.
import { currentMachine } from '../../src/base/context/machine';
import { findProgram } from '../../src/base/process/which';
import { IS_WINDOWS, testUnless } from './platform';

function canLoad(name: string): boolean {
  try {
    return Boolean(jest.requireActual(name));
  } catch {
    return false;
  }
}

export const ANSIBLE_PLAYBOOK = findProgram(currentMachine(), 'ansible-playbook');
export const HAS_NODE_PTY = canLoad('node-pty');

export const testWithAnsible = IS_WINDOWS
  ? testUnless(true, 'Ansible does not run on Windows')
  : testUnless(!ANSIBLE_PLAYBOOK, 'ansible-core is not installed');

/** For a test that uses `Terminal`. */
export const testWithNodePty = IS_WINDOWS
  ? testUnless(true, 'the terminal of the tests runs sh and stty')
  : testUnless(!HAS_NODE_PTY, 'node-pty is not installed');
