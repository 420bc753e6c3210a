import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

/** The library's layers, lowest first. A folder imports from its own layer and those before it. */
const CORE = [['radio', 'schedule'], ['codebook'], ['scenario'], ['sweep', 'site'], ['audit', 'formats'], ['plot']];
const NEEDS_NODE = ['node', 'notebook', 'cli'];
const NODE_PACKAGES = [...builtinModules, 'piscina', 'pdfkit', 'svg-to-pdfkit', '@resvg/resvg-js', 'commander'];

/** Keeps `files` fit for a browser, and away from `folders`. */
const coreRules = (files, folders) => ({
  files: [files],
  ignores: ['lib/index.ts'],
  rules: {
    'no-restricted-globals': ['error', 'process', 'Buffer', 'require', '__dirname', '__filename', 'setImmediate'],
    'no-restricted-syntax': [
      'error',
      { selector: 'ImportExpression[source.value=/^node:|\\/node\\//]', message: 'This code also runs in a browser.' },
    ],
    'no-restricted-imports': [
      'error',
      { paths: NODE_PACKAGES, patterns: [{ regex: `^node:|^[./]+/(${[...folders, ...NEEDS_NODE].join('|')})(/|$)` }] },
    ],
  },
});

export default defineConfig(
  { ignores: ['dist', '.venv', '.cache', 'experiments', 'web-edition'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    rules: {
      // The type checker knows Node's globals.
      'no-undef': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
    },
  },
  { files: ['**/*.d.ts'], rules: { '@typescript-eslint/no-empty-object-type': 'off' } },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['lib/**', 'web/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  coreRules('lib/*.ts', CORE.flat()),
  CORE.flatMap((layer, i) =>
    layer.map((folder) =>
      coreRules(
        `lib/${folder}/**`,
        CORE.slice(i)
          .flat()
          .filter((other) => other !== folder),
      ),
    ),
  ),
  { files: ['lib/{radio,codebook,schedule}/**'], rules: { 'no-console': 'error' } },
);
