import fs from 'node:fs';
import { DSC_VERSION } from '../../base/system/paths';

if (process.argv.length === 3 && (process.argv[2] === '--version' || process.argv[2] === '-V')) {
  try {
    fs.writeSync(1, `dsc ${DSC_VERSION}\n`);
  } catch {
    // Nobody reads it.
  }
} else {
  void Promise.all([import('../shell/process-io'), import('../../host/with-host')]).then(
    ([{ runAsProcess }, { withHost }]) =>
      runAsProcess(withHost('dsc', async (args, io) => (await import('./main')).main(args, io))),
  );
}
