import css from '@eslint/css';
import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';
import { supportedScript } from './tools/browsers/script-rule.js';
import { supportedStyle } from './tools/browsers/style-rule.js';
import { translatedText } from './tools/i18n/lint-rule.js';
import { noCircle, webLayers } from './tools/import-rules.js';

const mayImport = (sourceTag, onlyDependOnLibsWithTags, bannedExternalImports) => ({
  sourceTag,
  onlyDependOnLibsWithTags,
  bannedExternalImports,
});
const server = ['layer:feature', 'layer:platform', 'layer:plain'];
const postil = {
  rules: {
    'translated-text': translatedText,
    'no-circle': noCircle,
    'web-layers': webLayers,
    'supported-script': supportedScript,
    'supported-style': supportedStyle,
  },
};
/** A browser that ignores these still shows a page that is whole and usable. */
const NICETIES = [
  'break-after: avoid',
  'break-before: avoid',
  'field-sizing',
  'font-family: math',
  'forced-color-adjust',
  'overflow-anchor',
  'scrollbar-color',
  'text-size-adjust',
];
const LAYER_CHANGE = {
  selector: 'CallExpression[callee.property.name=/^(sidecar|attachClip|amend|commit|purge|resend)$/]',
  message: 'Only data changes a layer. Add a function there, and call it.',
};

export default defineConfig(
  { ignores: ['dist', 'tmp', '.nx', '.postil', '**/generated', 'apps/mobile/{android,ios}'] },
  {
    files: ['**/*.{js,cjs,mjs,ts,tsx}'],
    extends: [js.configs.recommended, ts.configs.recommended],
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['apps/*/src/**/*.{ts,tsx}', 'libs/**/*.ts'],
    ignores: ['**/*.test.ts', '**/testing/**'],
    languageOptions: { parserOptions: { project: './tsconfig.json', tsconfigRootDir: import.meta.dirname } },
    plugins: { '@nx': nx, postil },
    rules: {
      'postil/no-circle': 'error',
      '@typescript-eslint/await-thenable': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@nx/enforce-module-boundaries': [
        'error',
        {
          // package.json resolves it to one file for Node and another for browsers.
          allow: ['#pdf-engine', '#zstd-decoder'],
          checkDynamicDependenciesExceptions: ['.*'],
          depConstraints: [
            mayImport('layer:command', ['layer:role', ...server], ['react*']),
            mayImport('layer:role', server, ['react*']),
            mayImport('layer:feature', server, ['react*']),
            mayImport('layer:platform', ['layer:plain'], ['react*']),
            mayImport('layer:web', ['layer:plain'], ['@nestjs/*']),
            mayImport('layer:plain', ['layer:plain'], ['@nestjs/*', 'react*']),
          ],
        },
      ],
    },
  },
  {
    files: ['{apps/web/src,apps/mobile/src,libs}/**/*.{ts,tsx}'],
    ignores: ['libs/{server,heavy-work,system}/**', '**/{node,testing}/**', '**/{node,*.node,*.test}.ts'],
    plugins: { postil },
    rules: {
      'postil/supported-script': ['error', { allow: ['beforeinstallprompt', 'appinstalled', 'auxclick'] }],
    },
  },
  {
    files: ['apps/web/src/app/old-browser.js'],
    languageOptions: { globals: { OLDEST: 'readonly', CATALOGUES: 'readonly' } },
    // A `catch` with no name for its error is too new.
    rules: {
      '@typescript-eslint/no-unused-vars': ['error', { caughtErrors: 'none', argsIgnorePattern: '^_' }],
    },
  },
  {
    files: ['{apps/web/src,libs}/**/*.css'],
    language: 'css/css',
    plugins: { css, postil },
    rules: { 'postil/supported-style': ['error', { allow: NICETIES }] },
  },
  {
    files: ['apps/web/src/**/*.{ts,tsx}'],
    plugins: { 'react-hooks': reactHooks },
    rules: { 'react-hooks/rules-of-hooks': 'error', 'react-hooks/exhaustive-deps': 'error' },
  },
  {
    files: ['apps/web/src/**/*.{ts,tsx}'],
    ignores: ['**/*.test.ts', '**/testing/**'],
    plugins: { postil },
    rules: { 'postil/translated-text': 'error', 'postil/web-layers': 'error' },
  },
  {
    files: ['apps/web/src/{app,features}/**/*.{ts,tsx}'],
    rules: {
      'no-restricted-syntax': ['error', LAYER_CHANGE],
    },
  },
  {
    files: ['apps/web/src/features/**/*.{ts,tsx}'],
    rules: {
      'no-restricted-syntax': [
        'error',
        LAYER_CHANGE,
        {
          selector:
            'ExportNamedDeclaration > VariableDeclaration > * > CallExpression[callee.name=/^(create|saved)Store$/]',
          message: 'A shared store ties code together unseen. Pass the state down, or keep it in data.',
        },
      ],
    },
  },
  {
    files: ['**/*.test.ts', '**/testing/**', 'tests/**'],
    languageOptions: { globals: globals.jest },
    rules: { '@typescript-eslint/no-explicit-any': 'off' },
  },
);
