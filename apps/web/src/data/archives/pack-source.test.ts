import '../testing/browser';
import { packSource } from './pack-source';

const edition = (name: string, more = {}) => {
  const [, flavour, month] = /^w_(\w+?)_(\d{4}-\d\d)$/.exec(name)!;
  return { id: name, name, work: 'w', flavour, date: `${month}-01`, sizeBytes: 1, ...more } as any;
};
const sourceOf = (cutFrom: string, library: any[], media = 'all') => {
  const pack = { source: edition(cutFrom), profile: { media } };
  const { source, isNewer } = packSource({ pack, summary: { work: 'w' } } as any, library);
  return isNewer ? `update from ${source}` : source;
};
const OWN = 'w_maxi_2023-09';

test.each([
  ['an older edition', [edition('w_maxi_2018-10')], OWN],
  ['its own, held back', [edition('w_maxi_2018-10'), edition(OWN, { held: true })], OWN],
  ['a newer one that is held', [edition(OWN), edition('w_maxi_2024-01', { held: true })], OWN],
  ['a newer one with less', [edition(OWN), edition('w_mini_2024-01'), edition('w_nopic_2024-01')], OWN],
  ['a newer pack', [edition(OWN), edition('w_pack_2024-01')], OWN],
  ['newer ones', [edition('w_maxi_2024-01'), edition('w_maxi_2025-01')], 'update from w_maxi_2025-01'],
  ['only packs', [edition('w_pack_2023-09')], 'w'],
  ['another work', [edition('w_maxi_2025-01', { work: 'x' })], OWN],
])('a pack of 2023, with %s in the library', (_, library, expected) =>
  expect(sourceOf(OWN, library)).toBe(expected),
);

test('a pack with no pictures can come from an edition with none, and is then up to date', () => {
  const library = [edition(OWN), edition('w_nopic_2024-01')];
  expect(sourceOf(OWN, library, 'none')).toBe('update from w_nopic_2024-01');
  expect(sourceOf('w_nopic_2024-01', library, 'none')).toBe('w_nopic_2024-01');
});
