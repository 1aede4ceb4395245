import { Linter } from 'eslint';
import ts from 'typescript-eslint';
import { LANGUAGES } from '../../apps/web/src/i18n/languages';
import { catalogueCodes, faultOf, readCatalogue } from '../../tools/i18n/catalogues.js';
import { extractMessages } from '../../tools/i18n/extract.js';
import { translatedText } from '../../tools/i18n/lint-rule.js';

const { screens, errors } = extractMessages();

test('text is extracted from the screens, and sentences from the server', () => {
  expect(screens).toEqual(
    expect.arrayContaining(['Sign in', 'Reply##noun', '<muted>Writing in</muted> {layer}']),
  );
  expect(errors).toEqual(
    expect.arrayContaining([
      'This archive is not in the library.',
      'The server answered with error {0}.',
      'The cloud service did not accept the key.',
      '{0} is truncated: it has {1} of its {2} bytes.',
      'No words were recognised in this recording.',
      '"{0}" has no section {1}: its last is section {2}.',
    ]),
  );
});

test('the English is valid ICU', () => {
  expect(screens.filter((text: string) => faultOf(text, text, 'en'))).toEqual([]);
});

test('each language but English has a catalogue', () => {
  expect(['en', ...catalogueCodes()].sort()).toEqual(LANGUAGES.map(({ code }) => code).sort());
});

describe.each<string>(catalogueCodes())('the %s catalogue', (code) => {
  const catalogue: Record<string, string> = readCatalogue(code);

  test('translates every text on a screen', () => {
    expect(screens.filter((text: string) => !catalogue[text])).toEqual([]);
  });

  test('keeps every value, element and plural form', () => {
    const faults = Object.entries(catalogue).flatMap(([source, translation]) => {
      const fault = translation && faultOf(source, translation, code);
      return fault ? [`${source} ${fault}`] : [];
    });
    expect(faults).toEqual([]);
  });
});

test.each([
  ['Hi {name}', 'Salut {nom}', 'fr', 'has {nom}, where the English has {name}'],
  ['Of {name}', "D'{name}", 'fr', 'has no values'],
  ['<b>Hi</b>', '<b>Salut', 'fr', 'is not valid ICU'],
  ['{n, plural, one {#} other {#}}', '{n, plural, one {#} other {#}}', 'ar', 'two, few, many'],
])('a bad translation of %s is named', (source, translation, code, fault) => {
  expect(faultOf(source, translation, code)).toContain(fault);
});

test.each([
  ['() => <p>Hello</p>', 'untranslated'],
  ['() => <p>{a ? "yes" : b}</p>', 'untranslated'],
  ['() => <img alt={`${n} cats`} />', 'untranslated'],
  ['() => { const why = "The disk is full." }', 'untranslated'],
  ['() => t("Page " + n)', 'built'],
  ['const label = t("Save")', 'early'],
  ['() => <p className="row even" title={t(a ? "Yes" : "No")}><code>--host</code> · {n}</p>', undefined],
  ['const label = msg("Save it"); if (key === "Escape") throw new Error("No such key.")', undefined],
])('the lint rule finds in %s: %s', (code, finding) => {
  const config = {
    files: ['*.tsx'],
    languageOptions: { parser: ts.parser },
    plugins: { postil: { rules: { 'translated-text': translatedText } } },
    rules: { 'postil/translated-text': 'error' },
  };
  const found = new Linter().verify(code, config as any, 'screen.tsx');
  expect(found[0]?.messageId ?? found[0]?.message).toBe(finding);
});
