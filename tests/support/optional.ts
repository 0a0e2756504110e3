// What a machine may lack. `.ci/run` installs all of it, so there no test is skipped.
import { currentMachine } from '../../src/base/context/machine';
import { findProgram } from '../../src/base/process/which';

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
