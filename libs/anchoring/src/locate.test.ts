import fc from 'fast-check';
import { describeSpan, indexText, LazyLocator, locate, pageKey, type Quote, suggest } from '.';

/** The text less its «», and the span that they marked. */
function marked(source: string) {
  const [start, end] = [source.indexOf('«'), source.indexOf('»') - 1];
  return { text: source.replace(/[«»]/g, ''), span: start < 0 ? undefined : { start, end } };
}

function quoteFrom(source: string, tool: 'ours' | 'another'): Quote {
  const { text, span } = marked(source);
  const { start, end } = span!;
  if (tool === 'ours') return describeSpan(text, span!, indexText(text))!.quote;
  return {
    exact: text.slice(start, end),
    prefix: text.slice(Math.max(0, start - 32), start),
    suffix: text.slice(end, end + 32),
  };
}

function expectPlace(quote: Quote, later: string) {
  const { text, span } = marked(later);
  expect(locate(indexText(text), quote)).toEqual(span);
}

const OPENING = 'Ferries crossed the river until the war ended.';
const CLOSING = 'Its towers were painted green by volunteers.';
const BRIDGE = 'The north bridge was built in 1887 by the council to carry trams over the water.';
const TWIN = 'The south bridge was built in 1912 by the council to carry trams over the water.';
const WORDED_TWIN = 'The south bridge was built in 1887 by the council to carry buses over the water.';
const FILLER = 'Salmon return each autumn, and anglers come from far away to catch them.';

describe.each(['ours', 'another'] as const)('a quote by %s tool', (tool) => {
  test.each([
    [
      'white space',
      'Bees «make honey from nectar» in summer.',
      'Bees\n«make  honey\u00a0from\nnectar» in summer.',
    ],
    [
      'case, typography and footnotes',
      "Critics said «it's a Hard-Rock classic[3] of café life» in later years.",
      'Critics said «it’s a hard–rock classic[12] of cafe\u0301 life» in later years.',
    ],
    [
      'new wording',
      `${OPENING} «The bridge was built by the council to carry trams over the water». ${CLOSING}`,
      `${OPENING} «This iron bridge was raised by the council to carry trams across the water». ${CLOSING}`,
    ],
    [
      'a corrected figure',
      `${OPENING} «${BRIDGE}» ${CLOSING}`,
      `${OPENING} «${BRIDGE.replace('1887', '1888')}» ${CLOSING}`,
    ],
    ['a move', `${OPENING} «${BRIDGE}» ${CLOSING} ${FILLER}`, `${OPENING} ${CLOSING} ${FILLER} «${BRIDGE}»`],
    ['a new twin', `${OPENING} «${BRIDGE}» ${CLOSING}`, `${TWIN} ${FILLER} ${OPENING} «${BRIDGE}» ${FILLER}`],
    [
      'a respelling',
      'Workers judge each flower by its «colour» and by its scent.',
      'Workers judge each flower by its «color» and by its scent.',
    ],
    [
      'the loss of one side',
      `${OPENING} Local «pilots» still guide every cargo ship upstream.`,
      'Today «pilots» still guide every cargo ship upstream.',
    ],
    [
      'an edit, from inside a word',
      'The vote was un«believably close in the north»ern towns that year.',
      'That vote was un«believably close in the north»ern towns last year.',
    ],
    [
      'an edit in Chinese',
      '长江是亚洲最长的河流。«它发源于青藏高原，流经十一个省份»，最后注入东海。',
      '长江是亚洲第一长的河流。«它发源于青藏高原，向东流经十一个省份»，最后注入东海。',
    ],
    [
      'an edit in Thai',
      'แม่น้ำเจ้าพระยาเป็นแม่น้ำสายหลัก«ของประเทศไทยที่ไหลผ่านกรุงเทพ»และออกสู่ทะเลที่อ่าวไทย',
      'แม่น้ำเจ้าพระยาเป็นแม่น้ำสายหลัก«ของประเทศไทยซึ่งไหลผ่านกรุงเทพ»และออกสู่ทะเลที่อ่าวไทย',
    ],
    [
      'vowel marks in Arabic',
      'يعد النيل من «أطول الأنهار في العالم» ويصب في البحر المتوسط',
      'يُعَدّ النيل من «أَطْوَل الأنهار في العالَم» ويصب في البحر المتوسط',
    ],
    [
      'an edit round emoji',
      'The whole family «👨‍👩‍👧 flew to 🇯🇵» for the spring festival.',
      'Our whole family «👨‍👩‍👧 flew to 🇯🇵» for the spring festival again.',
    ],
  ])('follows its passage through %s', (_change, before, after) =>
    expectPlace(quoteFrom(before, tool), after),
  );

  test.each([
    [
      'a short repeat',
      'The treaty was signed in «Paris» by both kings. The painter lived in Paris for years.',
      'The painter lived in Paris for years.',
    ],
    [
      'a repeated name',
      `She studied at «the Royal Academy of Music» until 1950. ${FILLER} He taught at the Royal Academy of Music in winter.`,
      `${FILLER} He taught at the Royal Academy of Music in winter.`,
    ],
    [
      'a twin elsewhere',
      `${OPENING} «${BRIDGE}» ${CLOSING} ${FILLER} ${TWIN}`,
      `${OPENING} ${CLOSING} ${FILLER} ${TWIN}`,
    ],
    [
      'a twin after it',
      `${OPENING} «${BRIDGE}» ${WORDED_TWIN} ${CLOSING}`,
      `${OPENING} ${WORDED_TWIN} ${CLOSING}`,
    ],
    [
      'a twin before it',
      `${OPENING} ${WORDED_TWIN} «${BRIDGE}» ${CLOSING}`,
      `${OPENING} ${WORDED_TWIN} ${CLOSING}`,
    ],
    [
      'a twin alone',
      `${OPENING} «${BRIDGE}» ${CLOSING} ${FILLER} ${WORDED_TWIN}`,
      `${FILLER} ${WORDED_TWIN}`,
    ],
    [
      'a twin with the marked words',
      `${OPENING} ${BRIDGE.replace(/bridge.*trams over/, '«$&»')} ${CLOSING} ${FILLER} ${BRIDGE.replace('north', 'south')}`,
      `${OPENING} ${CLOSING} ${FILLER} ${BRIDGE.replace('north', 'south')}`,
    ],
    ['other words in its place', `${OPENING} «${BRIDGE}» ${CLOSING}`, `${OPENING} ${FILLER} ${CLOSING}`],
    [
      'a repeat in Chinese',
      '他出生在«北京»的一个教师家庭。后来她从北京搬到了南方的小城。',
      '后来她从北京搬到了南方的小城。',
    ],
    ['nothing', `${OPENING} «${BRIDGE}»`, ''],
  ])('is flagged when its passage is gone and %s is left', (_left, before, after) =>
    expectPlace(quoteFrom(before, tool), after),
  );
});

test('our quote remembers a twin that no context could tell from it', () => {
  const rest = `${FILLER} ${BRIDGE} Few people use it.`;
  const quote = quoteFrom(`${OPENING} «${BRIDGE}» ${CLOSING} ${rest}`, 'ours');
  expectPlace(quote, rest);
  expectPlace(quote, `Boats crossed the river until the war ended. «${BRIDGE}» ${CLOSING} ${rest}`);
});

test('cells that another tool ran together still match, edited or not', () => {
  const quote = {
    prefix: 'YearSinglePeak1959',
    exact: 'Night TrainAtlantic95',
    suffix: '1960Blue MoonDecca',
  };
  expectPlace(quote, 'Year\nSingle\nPeak\n1959\n«Night Train\nAtlantic\n95»\n1960\nBlue Moon\nDecca');
  expectPlace(quote, 'Year\nSingle\nChart\n1959\n«Night Train\nAtlantic\n95»\n1960\nBlue Moon\nDecca');
});

test('a quote with no context must be unique, and whole words', () => {
  const quote = { exact: 'cat', prefix: '', suffix: '' };
  for (const text of ['concatenate a «cat»', 'a cat and a cat', 'concatenate']) expectPlace(quote, text);
});

test('a position is trusted only in the edition that was marked', () => {
  const index = indexText('a cat and a cat');
  const quote = { exact: 'cat', prefix: '', suffix: '' };
  expect(locate(index, quote, { position: 12, sameEdition: true })).toEqual({ start: 12, end: 15 });
  expect(locate(index, quote, { position: 12 })).toBeUndefined();
  expect(locate(index, quote, { position: 5, sameEdition: true })).toBeUndefined();
});

test('any span is widened to whole graphemes, and found again in the same text', () => {
  const pieces = fc.constantFrom(
    'la ',
    'la',
    '\n',
    '👨‍👩‍👧',
    '🇯🇵',
    'e\u0301',
    'क्षि',
    '𠮷',
    'שָׁ',
    '. ',
    '[1]',
    '👍🏽',
  );
  const property = fc.property(
    fc.array(pieces, { minLength: 1, maxLength: 60, size: 'max' }),
    fc.nat(),
    fc.nat(20),
    (parts, at, length) => {
      const text = parts.join('');
      const start = at % text.length;
      const passage = describeSpan(text, { start, end: start + length + 1 });
      fc.pre(passage !== undefined);
      const { quote, position } = passage!;
      const end = position + quote.exact.length;
      const boundaries = [...[...new Intl.Segmenter().segment(text)].map(({ index }) => index), text.length];
      expect(boundaries).toEqual(
        expect.arrayContaining([position - quote.prefix.length, position, end, end + quote.suffix.length]),
      );
      expect(locate(indexText(text), quote, { position })).toEqual({ start: position, end });
    },
  );
  fc.assert(property, { seed: 7, numRuns: 500 });
});

test('a repeated verse gets context enough to tell it from the others', () => {
  const verse = `${BRIDGE} ${FILLER} ${CLOSING}`;
  const source = `One. ${verse} Two. ${verse.replace('anglers', '«anglers»')} Three. ${verse}`;
  expectPlace(quoteFrom(source, 'ours'), `A new opening. ${source}`);
});

test('suggestions are the look-alikes and whatever took the place of the passage', () => {
  const quote = quoteFrom(`${OPENING} «${BRIDGE}» ${CLOSING}`, 'ours');
  const text = `${OPENING} A tunnel came next. ${CLOSING} ${FILLER.repeat(6)} ${TWIN}`;
  const offered = suggest(indexText(text), quote).map(({ start, end }) => text.slice(start, end));
  expect(offered.sort()).toEqual([
    expect.stringContaining('A tunnel came next'),
    expect.stringContaining(TWIN.slice(10)),
  ]);
  expect(suggest(indexText(FILLER), quote)).toEqual([]);
});

test("a page's paths in all editions have one key", () => {
  const keys = ['A/Honey_bee.html', 'A/Honey_bee', 'Honey_bee', 'Honey bee'].map(pageKey);
  expect(new Set(keys).size).toBe(1);
  expect(pageKey('AC/DC')).toBe(pageKey('A/AC/DC.html'));
  expect(pageKey('A/Honey')).not.toBe(keys[0]);
});

test('a lazy locator gives the same place as an index', () => {
  const piece = fc.constantFrom('bee', 'a', 'é', 'e\u0301', '河', '[1]', '.', '🐝', ' ', ' ', '\n', '\u00a0');
  const pieces = (maxLength: number) => fc.array(piece, { maxLength }).map((each) => each.join(''));
  const invisible = fc.constantFrom('', '', '', '\u200b', ' \u00ad');
  fc.assert(
    fc.property(
      fc.tuple(pieces(9), pieces(3), pieces(3), invisible, pieces(3), pieces(9)),
      fc.nat(20),
      (parts, position) => {
        const [, prefix, exact, mark, suffix] = parts.map((part) => part.replaceAll('\n', ' '));
        const [text, quote] = [parts.join(''), { prefix, exact: exact + mark, suffix }];
        expect(new LazyLocator(text).locate(quote, { position })).toEqual(
          locate(indexText(text), quote, { position }),
        );
      },
    ),
    { seed: 1, numRuns: 3000 },
  );
});
