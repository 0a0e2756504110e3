/** Tests that only compute. Wine would add nothing to them but time, so `npm run test:windows` leaves them out. */
const COMPUTING = [
  'base/(diagnostics|json|secrets|text)/',
  'engine/(bind|document|present)/',
  'engine/run/random-graphs',
  'expressions/(parser|evaluator)',
  'cli/(output|report)/',
  'convert/(mof-limits|winget)',
  'packages/solver',
  'resources/(validation/|versions|operations/(diff|export-filter))',
];

const leftOut = [
  ...(process.platform === 'win32' ? [] : ['windows/']),
  ...(process.env.DSC_TEST_SYSTEM_ONLY ? COMPUTING : []),
];

module.exports = {
  roots: ['<rootDir>/tests'],
  testMatch: ['**/*.test.ts'],
  testPathIgnorePatterns: leftOut.map((pattern) => `<rootDir>/tests/${pattern}`),
  reporters: ['default', '<rootDir>/tests/support/skipped-reporter.js'],
  // Programs start several times slower on Windows.
  testTimeout: process.platform === 'win32' ? 300_000 : 120_000,
  transform: {
    '\\.ts$': [
      'ts-jest',
      {
        tsconfig: {
          target: 'ES2023',
          module: 'commonjs',
          esModuleInterop: true,
          resolveJsonModule: true,
          isolatedModules: true,
        },
      },
    ],
  },
  globalSetup: '<rootDir>/tests/support/bundle-execa.mjs',
  moduleNameMapper: { '^execa$': '<rootDir>/node_modules/.cache/execa.js' },
};
