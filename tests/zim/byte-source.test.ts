import { randomBytes } from 'node:crypto';
import { rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BlobSource, type ByteSource, SplitSource, ZimError } from '@postil/zim';
import { openSource } from '@postil/zim/node';
import fc from 'fast-check';
import { temporaryFolder } from '../support/archives';
import { type RangeServer, startRangeServer } from '../support/range-server';

const folder = temporaryFolder();
const content = randomBytes(30_000);
const parts = [content.subarray(0, 10_000), content.subarray(10_000, 10_001), content.subarray(10_001)];
const writeParts = (stem: string) =>
  parts.forEach((part, at) => writeFileSync(join(folder, `${stem}.zima${'abc'[at]}`), part));
let mirror: RangeServer;

beforeAll(async () => {
  writeFileSync(join(folder, 'one #1.zim'), content);
  writeParts('split');
  mirror = await startRangeServer(folder);
});
afterAll(() => mirror.close());

const backends: [string, string, () => ByteSource | Promise<ByteSource>][] = [
  ['a file', 'one #1.zim', () => openSource(join(folder, 'one #1.zim'))],
  ['split files by their .zim name', 'split.zim', () => openSource(join(folder, 'split.zim'))],
  ['split files by their first part', 'split.zim', () => openSource(join(folder, 'split.zimaa'))],
  ['a Blob', 'one.zim', () => new BlobSource(new File([content], 'one.zim'))],
  [
    'split Blobs',
    'split.zim',
    () => new SplitSource(parts.map((part) => new BlobSource(new Blob([part]), 'split.zimaa'))),
  ],
  ['HTTP', 'one #1.zim', () => openSource(mirror.url('one #1.zim'))],
  ['split files over HTTP', 'split.zim', () => openSource(mirror.url('split.zimaa'))],
];

describe.each(backends)('%s', (_, name, open) => {
  let source: ByteSource;
  beforeAll(async () => (source = await open()));
  afterAll(() => source.close());

  test('knows its name and size', () => expect([source.name, source.size]).toEqual([name, content.length]));

  test('reads any range, many at once', async () => {
    const place = fc.integer({ min: 0, max: content.length });
    const edges = [
      [0, 0],
      [0, 30_000],
      [9999, 10_002],
      [29_999, 30_000],
      [30_000, 30_000],
    ];
    const ranges = [...edges, ...fc.sample(fc.tuple(place, place), { seed: 1, numRuns: 30 })];
    await Promise.all(
      ranges.map(async (ends) => {
        const [start, end] = [Math.min(...ends), Math.max(...ends)];
        expect(content.subarray(start, end).equals(await source.read(start, end - start))).toBe(true);
      }),
    );
  });

  test.each([
    [30_000, 1],
    [29_999, 2],
    [-1, 1],
    [0, -1],
    [0, 2 ** 40],
    [2 ** 64, 1],
    [0.5, 1],
    [NaN, 1],
  ])('refuses to read at %d for %d', (offset, length) =>
    expect(source.read(offset, length)).rejects.toThrow(ZimError),
  );
});

test('a missing file, a folder and a missing part are named', async () => {
  await expect(openSource(join(folder, 'absent.zim'))).rejects.toThrow('absent.zim does not exist');
  await expect(openSource(folder)).rejects.toThrow('is a folder');
  writeParts('gap');
  rmSync(join(folder, 'gap.zimab'));
  await expect(openSource(join(folder, 'gap.zim'))).rejects.toThrow('its part .zimab is missing');
});

test('a file that shrinks while open ends in an error', async () => {
  const file = join(folder, 'shrinks.zim');
  writeFileSync(file, content);
  const source = await openSource(file);
  truncateSync(file, 100);
  await expect(source.read(0, 200)).rejects.toThrow('shrinks.zim was truncated after it was opened');
  await source.close();
});
