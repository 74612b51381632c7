import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';
import imports from './scripts/eslint-imports.mjs';

export default typescript.config(
  { ignores: ['build', 'dist', 'entry/*.mjs', 'wasm/out'] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: 'error',
      'prefer-const': 'error',
      'no-nested-ternary': 'error',
      'no-unused-expressions': 'error',
      'no-restricted-syntax': [
        'error',
        { selector: 'SequenceExpression', message: 'Write one statement for each step.' },
      ],
    },
  },
  {
    files: ['src/**/*.ts'],
    plugins: { imports },
    rules: { 'imports/point-down': 'error', 'imports/no-circle': 'error' },
  },
  {
    files: ['src/dirfile/**/*.ts'],
    ignores: ['src/dirfile/storage/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: [{ regex: '^(node:)?fs(/|$)', message: 'Within src/dirfile, only storage/ touches the disk.' }] },
      ],
    },
  },
  {
    files: ['**/*.ts'],
    extends: typescript.configs.recommended,
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
    },
  },
  // Emscripten runs these files at link time, with its own names in scope.
  {
    files: ['**/library.js'],
    languageOptions: { globals: { abort: 'readonly', LibraryManager: 'readonly', mergeInto: 'readonly' } },
  },
  {
    files: ['wasm/pre.js'],
    languageOptions: { globals: { Module: 'readonly' } },
    rules: { 'no-unused-vars': 'off' },
  },
);
