// Runs the tests that touch the system under Wine, against the package as Windows' npm installs it.
// Its arguments go to Jest.
import { makeArchive } from './package/archive.mjs';
import { findPester } from './pester.mjs';
import { claimFolder } from './wine/folder.mjs';
import { inFolder, runWindows, setUpWine, stopWine, toWindowsPath } from './wine/index.mjs';
import { installPackage, mirrorCheckout } from './wine/install.mjs';

/**
 * Makes, on Linux, what the tests need, and gives the variables that tell them where it is. A slow step belongs in
 * `runStep`, which passes over it while its inputs stay the same, and its files in `inFolder`. `named` is the
 * tests that the arguments name.
 */
async function prepare(named) {
  const mayNeedArchive = named.length === 0 || named.some((each) => /archive|(tests|e2e|windows)\/?$/.test(each));
  return {
    DSC_TEST_PACKAGE: toWindowsPath(await installPackage()),
    DSC_TEST_PESTER: toWindowsPath(findPester()),
    ...(mayNeedArchive && { DSC_TEST_ARCHIVE: toWindowsPath(await makeArchive('windows', inFolder('release'))) }),
  };
}

async function runTests(args) {
  claimFolder();
  process.on('exit', stopWine);
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(130));
  await setUpWine();
  const named = args.filter((arg) => /^(\.\/)?tests\b/.test(arg));
  const env = await prepare(named);
  const cwd = await mirrorCheckout();
  // A test file that is named runs, whether or not it touches the system.
  if (named.length === 0) env.DSC_TEST_SYSTEM_ONLY = '1';
  // Jest colours parts of its output on Windows, even in a file.
  env.NO_COLOR = '1';
  // A program that a failed test left running must not hold the run up.
  const jest = ['node_modules/jest/bin/jest.js', '--forceExit', ...args];
  const run = () => runWindows('node', jest, { cwd, env, show: true });
  // Wine 10's server can crash when a program closes a pipe during a flush, which says nothing of the tests.
  const runAgain = (error) => {
    if (!error.isServerGone) throw error;
    console.error("Wine's server has ended, so the tests start again.");
    stopWine();
    return run();
  };
  return (await run().catch(runAgain)).code;
}

try {
  process.exitCode = (await runTests(process.argv.slice(2))) === 0 ? 0 : 1;
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
