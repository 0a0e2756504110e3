import { spawnSync } from 'node:child_process';
import { ROOT } from '../support/sandbox';

test('the references of commands, functions and settings are current', () => {
  const run = spawnSync(process.execPath, ['scripts/generate-references.mjs', '--check'], {
    cwd: ROOT,
    encoding: 'utf8',
  });
  expect([run.stderr, run.status]).toEqual(['', 0]);
});
