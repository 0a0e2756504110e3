// Which system the tests run on, and tests that only some systems can run.
import fs from 'node:fs';
import path from 'node:path';

export const IS_WINDOWS = process.platform === 'win32';
export const IS_WINE = IS_WINDOWS && fs.existsSync(path.join(process.env.SystemRoot, 'system32', 'wineboot.exe'));

/** A `test` that is skipped where the condition holds. skipped-reporter.js prints its name, which gains the reason. */
export function testUnless(condition: boolean, reason: string): jest.It {
  if (!condition) return test;
  const naming =
    (declare) =>
    (name: string, ...rest) =>
      declare(`${name} - skipped: ${reason}`, ...rest);
  return Object.assign(naming(test.skip), { each: (table) => naming(test.skip.each(table)) }) as jest.It;
}

/** For a test of something that Windows does not have. */
export const testOnUnix = (reason: string) => testUnless(IS_WINDOWS, reason);

/** For a test that true Windows can run, and Wine cannot. */
export const testUnlessWine = (reason: string) => testUnless(IS_WINE, reason);
