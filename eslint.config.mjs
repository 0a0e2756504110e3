import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';

// Each layer may import the layers of lower rank. Those of equal rank do not know each other.
const RANKS = {
  base: 0,
  expressions: 1,
  resources: 2,
  engine: 3,
  powershell: 3,
  builtin: 4,
  authoring: 4,
  library: 5,
  cli: 6,
};

const layerRules = Object.entries(RANKS).flatMap(([layer, rank]) => {
  const barred = Object.keys(RANKS).filter((other) => other !== layer && RANKS[other] >= rank);
  if (barred.length === 0) return [];
  const patterns = [
    { regex: `^(\\.\\./)+(${barred.join('|')})(/|$)`, message: 'Imports point one way: see docs/architecture.md.' },
  ];
  return [{ files: [`src/${layer}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } }];
});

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
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true, allowBoolean: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
    },
  },
  {
    files: ['src/**/*.ts'],
    ignores: ['src/cli/**', 'src/base/ambient.ts', 'src/powershell/session/terminal-user.ts'],
    rules: { 'no-console': 'error', 'no-restricted-properties': ['error', ...ambient] },
  },
  ...layerRules,
  { files: ['tests/**/*.ts'], extends: [ts.configs.recommended], languageOptions: { globals: globals.jest } },
);
