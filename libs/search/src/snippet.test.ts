import fc from 'fast-check';
import { mergeHits } from './merge';
import { parseQuery } from './query';
import { snippetCutter } from './snippet';

const marked = (text: string, query: string) =>
  snippetCutter(parseQuery(query).words)(text)
    .map((part) => (part.match ? `[${part.text}]` : part.text))
    .join('');

test.each([
  ['Beyoncé sang in İzmir.', 'BEYONCE izmir', '[Beyoncé] sang in [İzmir].'],
  ['The party took part.', 'part', 'The party took [part].'],
  ['It floods, and flooded.', 'flooding', 'It [floods], and [flooded].'],
  ['Вода реки течёт.', 'течет', 'Вода реки [течёт].'],
  ['هذا نَهْر كبير', 'نهر', 'هذا [نَهْر] كبير'],
  ['河流是天然水道。', '水道', '河流是天然[水道]。'],
  ['이 강은 서울을 지나', '서울', '이 강은 [서울을] 지나'],
  ['Işık çok hızlı', 'ışık', '[Işık] çok hızlı'],
  ['در شیراز', 'شيراز', 'در [شیراز]'],
  ['کتاب\u200cخانه ملی', 'کتابخانه', '[کتاب\u200cخانه] ملی'],
  ['a <b> c', '<b> (.*', 'a <[b]> c'],
])('%s is marked for %s', (text, query, expected) => expect(marked(text, query)).toBe(expected));

test('a snippet is the sentence where the words meet, not where the first one occurs', () => {
  const filler = 'Nothing happens here at all. '.repeat(30);
  expect(marked(`A river. ${filler}The river meets the tide. ${filler}`, 'river tide')).toMatch(
    /^The \[river\] meets the \[tide\]\. Nothing.*…$/,
  );
});

test('whatever is typed, a snippet is a well-formed stretch of the text', () => {
  const strings = (maxLength: number) => fc.string({ unit: 'grapheme', maxLength, size: 'max' });
  fc.assert(
    fc.property(strings(500), strings(10), fc.nat(400), (text, typed, at) => {
      const parts = snippetCutter(parseQuery(`${typed} ${[...text].slice(at, at + 3).join('')}`).words)(text);
      const joined = parts.map((part) => part.text).join('');
      expect(text.replaceAll('\n', ' ')).toContain(joined.replace(/^…|…$/g, ''));
      expect(joined).not.toMatch(/\p{Surrogate}/u);
    }),
    { seed: 6, numRuns: 40 },
  );
});

test.each([
  ['"war AND (peace" title:x* -Tolstoy', 'war and peace title x', 'tolstoy', ['war and peace']],
  [
    '“New York” «la Seine» „der Rhein“',
    'new york la seine der rhein',
    '',
    ['new york', 'la seine', 'der rhein'],
  ],
  ['york -"new york"', 'york', '', ['-new york']],
  ['"to be -or not to be"', 'to be or not', '', ['to be or not to be']],
  ['12" single or 7" disc', '12 single or 7 disc', '', []],
  ['"never closed', 'never closed', '', []],
  ['-only "" ((', '', 'only', []],
])('only a minus sign and quotation marks are syntax: %s', (typed, words, excluded, phrases) => {
  const query = parseQuery(typed);
  expect([query.words.join(' '), query.excluded.join(' ')]).toEqual([words, excluded]);
  expect(query.quoted.map(({ words, isWanted }) => (isWanted ? '' : '-') + words.join(' '))).toEqual(phrases);
});

test('merged lists keep their order, and the article of that name leads', () => {
  const list = (...titles: string[]) => titles.map((title, at) => ({ title, score: 1 - at / 10 }));
  const merged = mergeHits([list('Boats', 'Fish'), [], list('Delta', 'Mud', 'Sand')], 'delta', 4);
  expect(merged.map(({ title }) => title)).toEqual(['Delta', 'Boats', 'Fish', 'Mud']);
});

test('a snippet holds no half of a formula', () => {
  const formula = String.raw`\(${'a + '.repeat(70)}b\)`;
  expect(marked(`${formula} is a sum, as is ${formula} too`, 'sum')).toBe('… is a [sum], as is …');
  const holding = formula.replace('b', String.raw`\text{ heads }`);
  expect(marked(holding, 'heads')).toBe(holding.replace('heads', '[heads]'));
});
