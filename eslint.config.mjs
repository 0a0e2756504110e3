import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';
import { oneWayImports } from './scripts/one-way-imports.mjs';

// The lowest layer comes first. docs/architecture.md draws them.
const LAYERS = {
  src: [
    ['base'],
    ['settings', 'expressions'],
    ['resources'],
    ['policy'],
    ['engine', 'powershell'],
    ['control', 'convert', 'packages'],
    ['builtin', 'authoring'],
    ['library'],
    ['host', 'mcp'],
    ['cli'],
  ],
  'src/engine': [['faults.ts', 'types.ts'], ['document'], ['state'], ['bind'], ['plan'], ['run'], ['present']],
  'src/powershell': [['locate'], ['session', 'install'], ['modules'], ['schema'], ['adapter']],
};

const ambient = ['argv', 'exit', 'exitCode', 'stdout', 'stderr', 'env', 'cwd', 'platform'].map((property) => ({
  object: 'process',
  property,
  message: 'Only cli/ touches the process. Take it from the Context.',
}));

export default ts.config(
  { ignores: ['dist', 'coverage'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.ts'],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { local: { rules: { 'one-way-imports': oneWayImports } } },
    rules: {
      'local/one-way-imports': ['error', LAYERS],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true, allowBoolean: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
    },
  },
  {
    files: ['src/**/*.ts'],
    ignores: ['src/cli/**', 'src/powershell/session/terminal/user.ts'],
    rules: { 'no-console': 'error', 'no-restricted-properties': ['error', ...ambient] },
  },
  { files: ['tests/**/*.ts'], extends: [ts.configs.recommended], languageOptions: { globals: globals.jest } },
);
