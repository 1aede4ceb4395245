import type { Database } from '../glass/database';
import type { Occurrences } from '../glass/posting-list';
import { rank } from './rank';
import { shareOf, Weighting } from './weighting';

// More documents than one window takes. Writing a real index of this size would take minutes.
const DOCUMENTS = 600_000;
const tuning = { k1: 1, b: 0.5 };
const all = Uint32Array.from({ length: DOCUMENTS }, (_, at) => at + 1);

function listOf(
  frequencyIn: (document: number) => number,
): Occurrences & { frequencyIn: typeof frequencyIn } {
  const having = all.filter(frequencyIn);
  return {
    frequencyIn,
    count: having.length,
    frequenciesIn: async (documents) => documents.map(frequencyIn),
    async between(from, to) {
      const documents = having.filter((document) => document >= from && document <= to);
      return { documents, frequencies: documents.map(frequencyIn) };
    },
  };
}

test('the best documents are found in every window, up to the very last', async () => {
  const peaks = [1, 200_000, 200_001, 300_000, 300_001, 400_000, 400_001, DOCUMENTS];
  const lengths = listOf((document) => 50 + (document % 101));
  const word = listOf((document) => (peaks.includes(document) ? 40 : document % 2 && 1 + (document % 7)));
  const totals = {
    documents: DOCUMENTS,
    length: 100 * DOCUMENTS,
    shortest: 50,
    longest: 150,
    topFrequency: 40,
  };
  const database = { totals, lengths, lastDocument: DOCUMENTS, isRemote: false } as unknown as Database;

  const { best, total } = await rank(database, {
    words: [word],
    excluded: [],
    match: 'all',
    size: 20,
    tuning,
  });

  const weighting = new Weighting(totals, tuning);
  const scoreOf = (document: number) =>
    shareOf(word.frequencyIn(document), weighting.damping(lengths.frequencyIn(document)));
  const likely = [...all.filter((document) => word.frequencyIn(document) >= 6)];
  const expected = likely.sort((a, b) => scoreOf(b) - scoreOf(a) || a - b).slice(0, 20);
  expect(expected).toEqual(expect.arrayContaining(peaks));
  expect(best.map(({ document }) => document)).toEqual(expected);
  expect(total).toBe(word.count);
});
