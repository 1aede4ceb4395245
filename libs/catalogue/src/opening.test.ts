import { editionToOpen, type Reader, successorOf, workBehind } from './opening';

const edition = (name: string, changes = {}) => ({
  name,
  work: 'bees',
  date: '',
  flavour: /_(maxi|mini|pack)/.exec(name)?.[1] ?? '',
  sizeBytes: name.includes('mini') ? 1 : 9,
  ...changes,
});
const HELD = edition('bees_maxi_2027-01', { held: true });
const LIBRARY = [
  ...['bees_maxi_2025-01', 'bees_mini_2025-01', 'bees_mini_2026-01', 'bees_maxi_2026-01'].map((name) =>
    edition(name),
  ),
  edition('bees_pack', { date: '2024-01-01' }),
  HELD,
];
const onDevice = (...names: string[]) => ({ isOnDevice: (name: string) => names.includes(name) });

test.each<[string, Reader, string]>([
  ['anyone: the newest and fullest that is not held', {}, 'bees_maxi_2026-01'],
  ['a reader of an older edition', { lastRead: 'bees_maxi_2025-01' }, 'bees_maxi_2026-01'],
  ['a reader of a small flavour', { lastRead: 'bees_mini_2025-01' }, 'bees_mini_2026-01'],
  ['a reader of a held edition', { lastRead: HELD.name }, 'bees_maxi_2026-01'],
  [
    'a reader who stays',
    { lastRead: 'bees_mini_2025-01', staysWith: ['bees_mini_2025-01'] },
    'bees_mini_2025-01',
  ],
  ['a group with a pin', { pinned: HELD.name, lastRead: 'bees_pack', ...onDevice('bees_pack') }, HELD.name],
  ['a group whose pin is gone', { pinned: 'bees_2001-01' }, 'bees_maxi_2026-01'],
  ['a device with a pack', onDevice('bees_pack'), 'bees_pack'],
  ['a reader of that pack', { lastRead: 'bees_pack', ...onDevice('bees_pack') }, 'bees_pack'],
  ['a reader of a deleted edition', { lastRead: 'gone', ...onDevice('bees_pack') }, 'bees_maxi_2026-01'],
  [
    'a device with two editions',
    { lastRead: 'bees_mini_2025-01', ...onDevice('bees_mini_2025-01', 'bees_mini_2026-01') },
    'bees_mini_2026-01',
  ],
])('the edition for %s', (_who, reader, name) => {
  expect(editionToOpen(LIBRARY, reader)?.name).toBe(name);
});

test('flavours that were made days apart do not replace each other, and a held edition stands if it is alone', () => {
  const [maxi, mini] = [
    edition('bees_maxi_2026-01', { date: '2026-01-03' }),
    edition('bees_mini_2026-01', { date: '2026-01-20' }),
  ];
  expect([successorOf(maxi, [maxi, mini]), successorOf(HELD, [HELD])]).toEqual([undefined, undefined]);
});

test.each([
  ['bees_nopic_2019-03a', 'bees'],
  ['bees_pack-3fa2_2019-03', 'bees'],
  ['hive.org_2019-03', 'hive.org_en_all'],
  ['bees_and_wasps_2019-03', 'bees_and_wasps'],
])('the name %s is of the work %s', (name, work) => {
  expect(workBehind(name, [...LIBRARY, { name: 'hive.org_2026-01', work: 'hive.org_en_all' }])).toBe(work);
});
