import type { Archive } from '../reader/archive';
import { ArchivePool, type Opening } from './archive-pool';

const { jest } = import.meta as any;
let events: string[];
beforeEach(() => {
  events = [];
  jest.useFakeTimers();
});
afterEach(() => jest.useRealTimers());

const pass = (ms: number) => jest.advanceTimersByTimeAsync(ms);

const get = (pool: ArchivePool<string>, key: string, more?: Partial<Opening<string>>) =>
  pool.get(key, {
    async open() {
      events.push(`open ${key}`);
      return { close: async () => void events.push(`close ${key}`) } as Archive;
    },
    prepare: () => key,
    ...more,
  });

test('those who ask together share one opening', async () => {
  const pool = new ArchivePool<string>();
  expect(await Promise.all([get(pool, 'a'), get(pool, 'a')])).toEqual(['a', 'a']);
  await pool.close();
  expect(events).toEqual(['open a', 'close a']);
});

test('an archive that cannot be prepared is closed, and tried afresh', async () => {
  const pool = new ArchivePool<string>();
  await expect(get(pool, 'a', { prepare: () => Promise.reject(new Error('No')) })).rejects.toThrow('No');
  expect(await get(pool, 'a')).toBe('a');
  expect(events).toEqual(['open a', 'close a', 'open a']);
});

test('one that is pushed out is dropped at once, but stays open a minute for its readers', async () => {
  const pool = new ArchivePool<string>({ maxBytes: 10, onDrop: (key) => events.push(`drop ${key}`) });
  for (const key of ['a', 'b', 'a', 'c']) await get(pool, key, { bytes: 5 });
  await pass(59_000);
  expect(events).toEqual(['open a', 'open b', 'open c', 'drop b']);
  await pass(1000);
  expect(events.at(-1)).toBe('close b');
  pool.keepOnly(['c']);
  expect(pool.keys()).toEqual(['c']);
});
