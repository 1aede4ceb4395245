import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import css from '@eslint/css';
import { Linter } from 'eslint';
import { supportedScript } from '../../tools/browsers/script-rule.js';
import { supportedStyle } from '../../tools/browsers/style-rule.js';
import { projectRoot } from '../support/shared-data';

const lint = (rule, code: string, config = {}, filename = 'file.js') =>
  new Linter()
    .verify(
      code,
      [
        {
          files: [filename],
          plugins: { css, own: { rules: { rule } } },
          rules: { 'own/rule': 'error' },
          ...config,
        },
      ],
      { filename, allowInlineConfig: false },
    )
    .map(({ message }) => message.replace(/\. Do without.*/, ''));

test.each([
  ['marks.toSorted()', 'Chrome 109 has no toSorted'],
  ['groups.with(0, group)', 'Chrome 109 has no with'],
  ['URL.canParse(text)', 'Chrome 109 has no canParse'],
  ['new window.Intl.Segmenter()', 'Firefox 115 has no Segmenter'],
  ['new Highlight()', 'Firefox 115 has no Highlight'],
  ['navigator.userActivation.isActive', 'Firefox 115 has no userActivation'],
  ['notes.values().map(String)', 'Chrome 109 has no map'],
  ['const FOLDED = `details:has(h${level})`', 'Firefox 115 has no :has'],
  ['box.style.color = "color-mix(in srgb, red, blue)"', 'Chrome 109 has no color-mix()'],
  ['addEventListener("scrollend", save)', 'Chrome 109 has no scrollend'],
  ['/[\\p{L}--a]/v', 'Chrome 109 has no regular expression flag v'],
  ['"Segmenter" in Intl && new Intl.Segmenter()', undefined],
  ['box.checkVisibility?.()', undefined],
  ['const URL = {}; URL.canParse; marks.findLast(Boolean); addEventListener("touchend", end)', undefined],
])('the script %s: %s', (code, fault) => expect(lint(supportedScript, code)).toEqual(fault ? [fault] : []));

test.each([
  ['a:has(b) {}', 'Firefox 115 has no :has'],
  ['a { float: inline-end }', 'Chrome 109 has no float: inline-end'],
  ['a { color: light-dark(red, blue) }', 'Chrome 109 has no light-dark()'],
  ['a { & b {} }', 'Chrome 109 has no nesting'],
  ['@starting-style {}', 'Chrome 109 has no @starting-style'],
  ['a { float: right; float: inline-end; user-select: none }', undefined],
  ['@supports selector(:has(*)) { a:has(b) {} }', undefined],
])('the style %s: %s', (code, fault) =>
  expect(lint(supportedStyle, code, { language: 'css/css' }, 'file.css')).toEqual(fault ? [fault] : []),
);

const assets = join(projectRoot, 'dist/web');
const built = readdirSync(assets, { recursive: true, encoding: 'utf8' }).filter((name) =>
  name.endsWith('.js'),
);
const read = (name: string) => readFileSync(join(assets, name), 'utf8');

test('the message for old browsers is in the JavaScript of 1999', () => {
  const code = read(built.find((name) => name.includes('old-browser'))!);
  expect(lint(supportedScript, code, { languageOptions: { ecmaVersion: 3, sourceType: 'script' } })).toEqual(
    [],
  );
});

/** Uses that were read, and do no harm. Look at a new one in the package's source before you add it. */
const HARMLESS = {
  // React, for view transitions, which the app does not use.
  react: [':view-transition-group', 'startViewTransition', 'connection'],
  // Tested for, in a way that the rule does not see.
  tested: ['toHex', 'dispose', 'gpu', 'showOpenFilePicker'],
  // Our own, which lint has passed with their types and their context.
  own: [':has', ':highlight', 'color-mix()', 'filter', 'auxclick', 'beforeinstallprompt', 'appinstalled'],
};
/** What the legacy build of pdf.js brings with it, for itself. */
const IN_PDFJS = `parse try withResolvers transferToFixedLength with find reduce some difference intersection
  fromBase64 setFromBase64 toBase64`.split(/\s+/);

test('the built app, with its packages, workers and frames, needs nothing newer', () => {
  const faults = new Set<string>();
  function check(name: string, code: string) {
    const allow = [...Object.values(HARMLESS).flat(), ...(name.includes('pdfjs') ? IN_PDFJS : [])];
    // A frame's script travels as a string.
    const carried: string[] = [];
    const rule = {
      ...supportedScript,
      create: (context) => ({
        ...supportedScript.create(context),
        'Literal[value=/^.use strict.;./], TemplateElement[value.cooked=/^.use strict.;./]': ({ value }) =>
          carried.push(value.cooked ?? value),
      }),
    };
    const config = { languageOptions: { ecmaVersion: 2022 }, rules: { 'own/rule': ['error', { allow }] } };
    for (const fault of lint(rule, code, config)) faults.add(`${name}: ${fault}`);
    return carried;
  }
  const frames = built.flatMap((name) => check(name, read(name)));
  for (const code of frames) check('a frame', code);
  expect(frames.length).toBeGreaterThan(1);
  expect([...faults]).toEqual([]);
});
