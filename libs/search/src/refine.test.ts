import { excerpterOf, foldedText } from './excerpt';
import { refineHits } from './refine';
import { type SearchOptions, withDefaults } from './results';

/** The pages are in the index's order, and each has all of the words. */
async function search(query: string, pages: [title: string, text: string][], options: SearchOptions = {}) {
  const texts = new Map(pages);
  const read: string[] = [];
  const found = await refineHits(query, withDefaults(options), {
    list: async (limit) => ({
      total: pages.length,
      hits: pages
        .slice(0, limit)
        .map(([title], at) => ({ path: title, title, score: 1 / (1 + at), snippet: [] })),
    }),
    async read(hits) {
      read.push(...hits.map(({ path }) => path));
      return hits.map(({ title }) => excerpterOf(query)(title, foldedText(texts.get(title)!)));
    },
  });
  return { ...found, titles: found.hits.map(({ title }) => title), read };
}

const HOLES: [string, string][] = [
  ['Paint', 'A hole in black paint.'],
  ['Lists', 'Black\nHole'],
  ['Stars', 'Some end as black holes.'],
  ['Calcutta', 'Its Black-Hole was a prison.'],
  ['The Black Hole (film)', 'A ship is lost.'],
  ['Black hole', 'Nothing leaves it.'],
];

test('the article of that name leads, then titles and texts with the phrase', async () => {
  const { titles, hits } = await search('black hole', HOLES);
  expect(titles).toEqual(['Black hole', 'The Black Hole (film)', 'Stars', 'Calcutta', 'Paint', 'Lists']);
  expect(hits.map(({ score }) => score)).toEqual([1, 1 / 2, 1 / 3, 1 / 4, 1 / 5, 1 / 6]);
});

test('quotation marks ask for exactly those words', async () => {
  expect(await search('"black hole"', HOLES)).toMatchObject({
    total: 3,
    titles: ['Black hole', 'The Black Hole (film)', 'Calcutta'],
  });
  expect((await search('hole -"black hole"', HOLES)).titles).toEqual(['Paint', 'Lists', 'Stars']);
});

test('with no snippets, no article is read', async () => {
  expect((await search('"black hole"', HOLES, { snippets: false })).read).toEqual([]);
});

test('a snippet shows the phrase, wherever else the words meet', async () => {
  const text = `A hole, and black. ${'Nothing here. '.repeat(50)}At last a black hole.`;
  const [{ snippet }] = (await search('black hole', [['Long', text]])).hits;
  expect(snippet.map((part) => part.text).join('')).toBe('At last a black hole.');
});

const many = (length: number, every: number) =>
  Array.from({ length }, (_, at): [string, string] => [
    `P${at}`,
    at % every === 6 ? 'black hole' : 'hole black',
  ]);

test.each(['black hole', '"black hole"'])('pages of %s neither repeat nor skip', async (query) => {
  const pages = many(400, 7);
  const { titles } = await search(query, pages, { limit: 50 });
  const paged = await Promise.all([0, 10, 20, 30, 40].map((start) => search(query, pages, { start })));
  expect(paged.flatMap((page) => page.titles)).toEqual(titles);
  expect(new Set(titles).size).toBe(50);
});

test('the search for a rare phrase ends, and says what it left', async () => {
  const { total, unchecked, read } = await search('"black hole"', many(3000, 600));
  expect([total, unchecked, read.length]).toEqual([2, 2000, 1000]);
});
