// Ends a run with the tests that platform.ts skipped. Jest itself only counts them.
const path = require('node:path');

module.exports = class SkippedReporter {
  constructor({ rootDir }) {
    this.rootDir = rootDir;
  }

  onRunComplete(_, { testResults: files }) {
    const lines = files.flatMap(({ testFilePath, testResults }) =>
      testResults
        .filter(({ status, title }) => status === 'pending' && title.includes(' - skipped: '))
        .map(({ fullName }) => `  ${path.relative(this.rootDir, testFilePath)}: ${fullName}\n`),
    );
    if (lines.length > 0) process.stderr.write(`\nSkipped:\n${lines.sort().join('')}`);
  }
};
