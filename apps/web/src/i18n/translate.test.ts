import { createElement } from 'react';
import { renderToStaticMarkup } from 'react-dom/server';
import { formatBytes, formatDate, formatDuration } from './format';
import { type Catalogue, negotiate } from './languages';
import { translateMessage } from './messages';
import { rich, speaking, t } from './translate';

const speak = (tag: string, catalogue: Catalogue = {}) => speaking.set({ ...negotiate([tag]), catalogue });
const NOTES = '{count, plural, one {# note} other {# notes}}';

test.each([
  [['de-DE', 'fr-CA', 'en'], 'fr', 'fr-CA'],
  [['ar', 'en-US', 'ar-EG'], 'ar', 'ar-EG'],
  [['', 'ES-419'], 'es', 'ES-419'],
  [['en-US@posix'], 'en', 'en'],
  [['sw'], 'en', 'en'],
])('%j is answered in %s, as in %s', (wanted, code, locale) => {
  expect(negotiate(wanted)).toMatchObject({ language: { code }, locale });
});

test('plurals follow the rules of the language that the text is in', () => {
  speak('ar', { [NOTES]: '{count, plural, zero {z} one {o} two {t} few {f} many {m} other {x}}' });
  expect([0, 1, 2, 3, 11, 100].map((count) => t(NOTES, { count })).join('')).toBe('zotfmx');
  speak('fr', { [NOTES]: NOTES });
  expect(t(NOTES, { count: 0 })).toBe('0 note');
  speak('fr', { [NOTES]: '' });
  expect(t(NOTES, { count: 0 })).toBe('0 notes');
});

test('a missing translation falls back to English, without its hint', () => {
  speak('es', { Left: 'Izquierda' });
  expect([t('Left##the group'), t('constructor')]).toEqual(['Left', 'constructor']);
});

test('values stay text, and elements go where the translation puts them', () => {
  speak('fr', { 'Ask <b>{name}</b>': '<b>{name}</b> : demandez-lui' });
  const node = rich('Ask <b>{name}</b>', { name: '<i>{x}', b: (text) => createElement('b', null, text) });
  expect(renderToStaticMarkup(node)).toBe('<b>&lt;i&gt;{x}</b> : demandez-lui');
});

test('in Arabic a value is isolated from the direction of its sentence', () => {
  speak('ar', { 'Remove {name}?': 'إزالة {name}؟' });
  expect(t('Remove {name}?', { name: 'C++' })).toBe('إزالة \u2068C++\u2069؟');
});

test('a finished sentence is matched whole or by its pattern, and else left alone', () => {
  speak('fr', { 'No such group.': 'Groupe inconnu.', 'At most {0} (per {1}).': 'Par {1}, {0} au plus.' });
  const sentences = ['No such group.', 'At most 3 (per day).', 'At most {3}.'];
  expect(sentences.map(translateMessage)).toEqual(['Groupe inconnu.', 'Par day, 3 au plus.', 'At most {3}.']);
  expect(['No such group', 'No such'].map(translateMessage)).toEqual(['Groupe inconnu', 'No such']);
});

test('sizes, dates and durations are written as the reader writes them', () => {
  const samples = () =>
    [formatBytes(1_540_000), formatBytes(999_999), formatDate('2026-03-04T12:00'), formatDuration(600)].map(
      (text) => text.replace(/\s/g, ' '),
    );
  speak('en-GB');
  expect(samples()).toEqual(['1.54 MB', '1 MB', '4 Mar 2026', '10 minutes']);
  speak('fr');
  expect(samples()).toEqual(['1,54 Mo', '1 Mo', '4 mars 2026', '10 minutes']);
});
