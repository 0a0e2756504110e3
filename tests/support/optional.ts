// What a machine with only Node lacks. `.ci/run` installs both, so there no test is skipped.
import { currentMachine } from '../../src/base/ambient';
import { findProgram } from '../../src/base/which';

function canLoad(name: string): boolean {
  try {
    return Boolean(jest.requireActual(name));
  } catch {
    return false;
  }
}

export const ANSIBLE_PLAYBOOK = findProgram(currentMachine(), 'ansible-playbook');
export const HAS_NODE_PTY = canLoad('node-pty');

export const testWithAnsible = ANSIBLE_PLAYBOOK ? test : test.skip;
export const testWithNodePty = HAS_NODE_PTY ? test : test.skip;
