import { WorkNames } from './joined-works';
import { likelyRenamings } from './renamed-works';

const edition = (work: string, month: string, title: string, language = 'eng') => ({
  work,
  name: month ? `${work}_${month}` : work,
  title,
  language,
  date: '',
});

test.each([
  [
    edition('phets_afr', '2020-08', 'PhET', 'afr'),
    edition('phet_af_all', '2024-06', 'PhET-simulasies', 'afr'),
    true,
  ],
  [edition('phets_afr', '', 'phets_afr', ''), edition('phet_af_all', '2024-06', 'PhET', 'afr'), true],
  [edition('ask.example_eng_all', '2017-05', 'A'), edition('ask.example_en_all', '2024-06', 'B'), true],
  [edition('ted_en_science', '2020-08', 'A'), edition('ted_mul_science', '2024-06', 'B', 'eng,fra'), true],
  [edition('zimgit-water_en', '2020-08', 'Water'), edition('safe-water_en_all', '2024-06', 'Water'), true],
  // Another language, another selection under one title, and a work that is no later.
  [edition('phets_afr', '2020-08', 'PhET', 'afr'), edition('phet_fr_all', '2024-06', 'PhET', 'fra'), false],
  [edition('phets_afr', '', 'phets_afr', ''), edition('phet_fr_all', '2024-06', 'PhET', 'fra'), false],
  [
    edition('wikipedia_en_100', '2020-08', 'Wikipedia'),
    edition('wikipedia_en_all', '2024-06', 'Wikipedia'),
    false,
  ],
  [edition('phet_af_all', '2024-06', 'PhET', 'afr'), edition('phets_afr', '2020-08', 'PhET', 'afr'), false],
])('$work is taken for renamed only where that is likely (%#)', (former, next, isLikely) => {
  expect(likelyRenamings([former], [former, next])).toEqual(isLikely ? [[former, next]] : []);
});

test('a work that was renamed twice has all three names', () => {
  const names = WorkNames.from([
    { former: 'a', work: 'b' },
    { former: 'b', work: 'c' },
  ]);
  expect([names.all('a'), names.all('constructor')]).toEqual([['c', 'a', 'b'], ['constructor']]);
  expect(new WorkNames().listed(names.listed({ work: 'a' }))).toEqual({ work: 'a' });
});
