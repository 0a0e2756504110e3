module.exports = {
  roots: ['<rootDir>/tests'],
  testMatch: ['**/*.test.ts'],
  testTimeout: 120_000,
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
  // execa ships as ES modules only, which Jest cannot require, so tests load the library's bundle of it.
  moduleNameMapper: { '^execa$': '<rootDir>/dist/lib/index.execa.js' },
};
