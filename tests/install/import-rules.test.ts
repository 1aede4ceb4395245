import { Linter } from 'eslint';
import { resolve } from 'node:path';
import { noCircle, webLayers } from '../../tools/import-rules.js';

/** What a rule says if this line stood in a file of the web app. */
const lint = (rule, file, line) =>
  new Linter()
    .verify(
      line,
      { files: ['**/*.{ts,tsx}'], plugins: { own: { rules: { rule } } }, rules: { 'own/rule': 'error' } },
      resolve('apps/web/src', file),
    )
    .map(({ message }) => message);

test.each([
  ['ui/Button.tsx', "import '../data/session/profile'", 'ui may not import data'],
  ['data/class-list.ts', "import('../features/reader')", 'data may not import features'],
  ['features/search/index.ts', "export * from '../../app/TopBar'", 'features may not import app'],
  ['app/App.tsx', "import '../features/reader/Reader'", 'through its index'],
  ['features/asking/AskPanel.tsx', "import '../reader/Reader'", 'through its index'],
  ['features/reader/Reader.tsx', "import '../asking'", 'reader may not use asking'],
  ['features/reader/Reader.tsx', "import '../../data/session/writable'", 'Only data changes'],
])('%s may not say %s', (file, line, fault) => {
  expect(lint(webLayers, file, line)).toEqual([expect.stringContaining(fault)]);
});

test('a feature may use a later feature’s index, its own files and the layers below', () => {
  const lines = "import '../reader'; import './answers'; import '../../ui/Button'";
  expect(lint(webLayers, 'features/asking/AskPanel.tsx', lines)).toEqual([]);
});

test('a circle is refused, with the way round it', () => {
  expect(lint(noCircle, 'lib/store.ts', "import('./saved-store')")).toEqual([
    'These imports form a circle: store.ts → saved-store.ts → store.ts',
  ]);
  expect(lint(noCircle, 'lib/saved-store.ts', "import './store'")).toEqual([]);
});
