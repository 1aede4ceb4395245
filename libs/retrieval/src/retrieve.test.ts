import { joinParts, readHtml } from '@postil/documents';
import fc from 'fast-check';
import {
  Article,
  type Corpus,
  MAX_PASSAGE_LENGTH,
  NoSuchPlace,
  type Question,
  retrieve,
  sentencesOf,
  termsOf,
} from '.';
import { isFollowUp } from './answer/follow-up';
import { readIntent } from './answer/intent';
import { fuseRankings } from './rank/fuse';

const articleOf = (path: string, title: string, html: string) =>
  new Article(joinParts({ path, title }, [{ ...readHtml(html), path, title }]));

const ARTICLES = [
  articleOf(
    'Volcano',
    'Volcano',
    `<h1>Volcano</h1><div class="hatnote">For the film, see Lava (film).</div>
    <p>A volcano is an opening in the crust through which lava and ash escape.</p>
    <h2>Causes</h2><p>Most volcanoes form where two plates of the crust meet or part.</p>
    <h2>Kinds</h2><p>Geologists sort them by their shape and by what they erupt.</p>
    <h3>Shields</h3><p>A shield is broad because its lava is runny, as at Mauna Loa.</p>
    <h2>Famous eruptions</h2><p>Vesuvius buried Pompeii in the year 79. Pliny wrote an account of it.</p>
    <h2>Notes</h2><ol class="references"><li>Pliny, Letters on Vesuvius and Pompeii.</li></ol>`,
  ),
  articleOf(
    'Glacier',
    'Glacier',
    '<table><tr><th>Colour<td>Blue<tr><th>Speed<td>25 cm a day</table><p>A glacier is a body of ice that creeps downhill.</p><h2>Causes</h2><p>It grows where more snow falls than melts each year.</p>',
  ),
  articleOf(
    '富士山',
    '富士山',
    '<p>富士山は日本で最も高い山である。</p><h2>噴火</h2><p>最後の噴火は1707年に起きた。</p>',
  ),
  articleOf(
    'نهر',
    'نهر',
    '<p>النهر مجرى مائي طبيعي.</p><h2>المصب</h2><p>تصب الأنهار في البحار والمحيطات.</p>',
  ),
];

const corpus: Corpus = {
  article: async (path) => ARTICLES.find((each) => each.path === path),
  search: async (words) =>
    ARTICLES.filter(({ text }) => termsOf(words).some((term) => termsOf(text).includes(term))).map(
      ({ path }) => path,
    ),
  named: async (names) =>
    names.flatMap((name) =>
      ARTICLES.filter(({ title }) => title.toLowerCase() === name.toLowerCase()).map(({ path }) => ({
        name,
        path,
      })),
    ),
  suggest: async (start) => ARTICLES.filter(({ title }) => title.toLowerCase().startsWith(start)),
};
const sections = async (asked: Question) => (await retrieve(corpus, asked)).map(({ section }) => section);
const best = async (asked: Question) => (await retrieve(corpus, asked))[0]?.focus;

test.each([
  ['Who writes about Pompeii?', 'Pliny wrote an account of it.'],
  ['Why are shields broad?', 'A shield is broad because its lava is runny, as at Mauna Loa.'],
  ['whats a glaicer', 'A glacier is a body of ice that creeps downhill.'],
  ['who wrote an acount of vesuvius', 'Pliny wrote an account of it.'],
  ['how fast is a glacier', 'Speed 25 cm a day'],
  ['最後の噴火はいつ？', '最後の噴火は1707年に起きた。'],
  ['أين تصب أنهار؟', 'تصب الأنهار في البحار والمحيطات.'],
])('finds the sentence for "%s"', async (question, sentence) => {
  expect(await best({ question })).toBe(sentence);
});

test('cites no navigation and no footnote', async () => {
  const cited = (await retrieve(corpus, { question: 'film Letters Pliny lava' }))
    .map(({ exact }) => exact)
    .join();
  expect(cited).toContain('Pliny wrote');
  expect(cited).not.toMatch(/film|Letters/);
});

test.each([
  ['Summarise section 3', ['Famous eruptions']],
  ['summarize the third section', ['Famous eruptions']],
  ['Summary of the last section, please', ['Famous eruptions']],
  ['What does section two say?', ['Kinds', 'Shields']],
  ['Summarise section 2.1', ['Shields']],
  ['What is this?', ['']],
  ['Summarise the famous eruptions section', ['Famous eruptions']],
  ['Résume la section 1', ['Causes']],
  ['لخص القسم ٣', ['Famous eruptions']],
  ['Summarise this article', ['', 'Causes', 'Kinds', 'Shields', 'Famous eruptions']],
])('"%s" gets that part', async (question, expected) => {
  expect(await sections({ question, path: 'Volcano' })).toEqual(expected);
});

test('a section is found in an article that the question names, or by the number in its own heading', async () => {
  expect(await sections({ question: 'Summarise section 3 of Volcano' })).toEqual(['Famous eruptions']);
  const law = articleOf(
    'Law',
    'Law',
    '<h2>Preamble</h2><p>We agree.</p><h2>1. Scope</h2><p>It binds all.</p>',
  );
  const [cited] = await retrieve(
    { ...corpus, article: async () => law },
    { question: 'Summarise section 1', path: 'Law' },
  );
  expect(cited?.exact).toBe('It binds all.');
  await expect(retrieve(corpus, { question: 'Summarise section 7', path: 'Volcano' })).rejects.toThrow(
    NoSuchPlace,
  );
});

test('a number in an ordinary question is not taken for a section', () => {
  expect(readIntent('Who played on My Kind of Jazz Part 3?')).toMatchObject({
    summary: false,
    subject: expect.stringContaining('Jazz'),
  });
  expect(readIntent('What is a counterpart 3 times over?').sectionNumber).toBeUndefined();
});

test('a follow-up keeps to the subject, and a new question leaves it', async () => {
  const history = [{ question: 'What is a glacier?', answer: '', path: 'Glacier' }];
  expect(await best({ question: 'What are its causes?', history })).toMatch(/snow/);
  expect(await best({ question: 'What causes a volcano to form?', history })).toMatch(/plates/);
  expect(await sections({ question: 'Summarise section 1', history })).toEqual(['Causes']);
  expect(await best({ question: 'What is a volcano?', history })).toMatch(/opening in the crust/);
});

test.each([
  ['when did he die', 'Who was the son of Darwin?'],
  ['Quand est-il mort ?', 'Combien y a-t-il de volcans ?'],
  ['Quel est son débit ?', 'Quel est le débit du Nil ?'],
  ['¿Cuándo murió?', '¿Cuándo murió Cervantes?'],
  ['¿Cuál es su capital?', '¿Cuáles son los planetas?'],
  ['Wann ist er gestorben?', 'Wann starb Goethe?'],
  ['Калі ён нарадзіўся?', 'Што такое квас?'],
  ['Где он родился?', 'Где родился Пушкин?'],
  ['ما طوله؟', 'ما هو النهر؟'],
  ['متى ولد؟', 'أين تصب الأنهار؟'],
  ['它有多长？', '长江有多长？'],
])('"%s" leans on the question before, and "%s" does not', (leaning, standing) => {
  expect([isFollowUp(leaning), isFollowUp(standing)]).toEqual([true, false]);
});

test('a follow-up does not answer the question before it again', async () => {
  const history = [{ question: 'Which ice creeps down a Glacier?', answer: '', path: 'Glacier' }];
  expect(await best({ question: 'What causes does it have?', history })).toMatch(/snow/);
});

test('a selection is cited first, but only if the archive has it', async () => {
  expect(await best({ question: 'Explain this', path: 'Volcano', passage: 'its  lava is\nrunny' })).toMatch(
    /^A shield/,
  );
  expect(await best({ question: 'Explain this', passage: 'its lava is runny' })).toMatch(/^A shield/);
  const cited = await retrieve(corpus, {
    question: 'Is this so?',
    path: 'Volcano',
    passage: 'Volcanoes are made of cheese.',
  });
  expect(JSON.stringify(cited)).not.toContain('cheese');
});

test('rank fusion favours what both lists like', () => {
  expect(fuseRankings(['a', 'b', 'c', 'd'], ['d', 'b', 'c', 'a'])).toEqual(['b', 'a', 'd', 'c']);
});

test('sentences do not end at abbreviations, and keep their footnote marks', () => {
  const text = 'Dr. Who met J. S. Bach in the U.S. in 1.5 days.[3] "Really?" he asked. 是的。好！\nNext';
  expect(sentencesOf(text).map(({ start, end }) => text.slice(start, end))).toEqual([
    ...[
      'Dr. Who met J. S. Bach in the U.S. in 1.5 days.[3]',
      '"Really?" he asked.',
      '是的。',
      '好！',
      'Next',
    ],
  ]);
});

test("whatever the page, a citation is a short stretch of the article's own text", async () => {
  const piece = fc.oneof(
    fc.constantFrom(
      '<p>',
      '</p>',
      '<h2>',
      '</h2>',
      '<h3>',
      '<td>',
      '<nav>',
      '</nav>',
      '<br>',
      '. ',
      ' lava ',
      '&amp;',
      '\u00a0',
    ),
    fc
      .constantFrom('lava ', '😀', '火', 'e\u0301', 'a\u200d')
      .chain((unit) => fc.integer({ min: 1, max: 900 }).map((count) => unit.repeat(count))),
  );
  await fc.assert(
    fc.asyncProperty(
      fc.array(piece, { maxLength: 25 }),
      fc.constantFrom('lava', 'Summarise this'),
      async (pieces, question) => {
        const article = articleOf('Page', 'Page', pieces.join(''));
        for (const { exact, position, focus } of await retrieve(
          { ...corpus, article: async () => article },
          { question, path: 'Page' },
        )) {
          expect(article.text.slice(position, position + exact.length).replaceAll('\n', ' ')).toBe(exact);
          expect(exact.length).toBeLessThanOrEqual(MAX_PASSAGE_LENGTH);
          expect(exact).toContain(focus.trim());
          expect(exact).not.toMatch(/\p{Surrogate}/u);
        }
      },
    ),
    { seed: 7, numRuns: 150 },
  );
});
