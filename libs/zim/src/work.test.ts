import { withoutCopyMark, workOf } from './work';

test.each([
  [{ name: 'kiwix.wikibooks_be_all', fileName: 'x.zim' }, 'wikibooks_be_all'],
  [{ name: 'devdocs_en_go_2026-10', fileName: 'x.zim' }, 'devdocs_en_go'],
  [{ name: 'wikipedia_en_100', fileName: 'x.zim' }, 'wikipedia_en_100'],
  [{ name: 'history_1914-1918', fileName: 'x.zim' }, 'history_1914-1918'],
  [{ fileName: '/stick/wikipedia_en_ray_charles_2015-06.zimaa' }, 'wikipedia_en_ray_charles'],
  [{ name: ' ', fileName: 'wikipedia_fr_all_nodet_nopic_2019-01b.ZIM' }, 'wikipedia_fr_all'],
  [{ fileName: 'wikipedia_fr_all_maxi_2024-01 (1).zim' }, 'wikipedia_fr_all'],
  [{ flavour: '_audio', fileName: 'songs_en_audio_2024-01-15.zim' }, 'songs_en'],
  [{ fileName: '_mini.zim' }, '_mini'],
])('%j is the work %s', (archive, work) => expect(workOf(archive)).toBe(work));

test.each([
  ' (1)',
  '(2)',
  ' (1) (1)',
  '-2',
  ' 2',
  '_1',
  ' - Copy',
  ' - Copy (2)',
  ' copy 3',
  ' (copie)',
  ' - copia',
])('a dated name that ends in "%s" is a copy', (mark) =>
  expect(withoutCopyMark(`atlas_2024-09b${mark}`)).toBe('atlas_2024-09b'),
);

test.each(['Part (1)', 'atlas_2024-09-15', 'atlas_2024-09 teachers', 'atlas_2024-09_pack_123456'])(
  '%s is no copy',
  (name) => expect(withoutCopyMark(name)).toBe(name),
);
