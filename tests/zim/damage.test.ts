import { readFileSync } from 'node:fs';
import {
  Archive,
  BlobSource,
  type ByteSource,
  describeArchive,
  findPage,
  suggestTitles,
  ZimError,
} from '@postil/zim';
import fc from 'fast-check';
import { temporaryFolder, writeBook } from '../support/archives';
import { describeWithSharedData, sharedPath } from '../support/shared-data';

const folder = temporaryFolder();
let book: Buffer;
beforeAll(async () => (book = readFileSync(await writeBook(folder))));

const open = (bytes: Uint8Array) => Archive.open(new BlobSource(new Blob([bytes]), 'bad.zim'));
const changed = (change: (copy: Buffer) => unknown) => {
  const copy = Buffer.from(book);
  change(copy);
  return copy;
};
const direntAt = (index: number) =>
  Number(book.readBigUInt64LE(Number(book.readBigUInt64LE(32)) + index * 8));

test.each([
  ['is empty', () => Buffer.alloc(0)],
  ['is not a ZIM archive', () => Buffer.from('<!DOCTYPE html><title>404</title>')],
  ['is truncated: it ends inside its header', () => book.subarray(0, 40)],
  ['is truncated: it has 3000 of its', () => book.subarray(0, 3000)],
  ['has format 7', () => changed((copy) => copy.writeUInt16LE(7, 4))],
  [
    'is damaged: its list of entries lies outside',
    () => changed((copy) => copy.writeUInt32LE(0xfffffff0, 24)),
  ],
  [
    'is damaged: its list of clusters lies outside',
    () => changed((copy) => copy.writeUInt32LE(0xfffffff0, 28)),
  ],
])('a file that %s says so', (reason, make) => expect(open(make())).rejects.toThrow(`bad.zim ${reason}`));

test('a redirect loop ends in an error', async () => {
  const { index } = (await (await open(book)).findEntry('Stream'))!;
  const archive = await open(changed((copy) => copy.writeUInt32LE(index, direntAt(index) + 8)));
  await expect(archive.findItem('Stream')).rejects.toThrow('the redirects from Stream form a loop');
});

test('a damaged cluster fails alone, and the checksum shows it', async () => {
  const good = await open(book);
  const { offset } = await good.clusterExtent((await good.findItem('River'))!.cluster);
  const archive = await open(changed((copy) => copy.fill(0xff, offset + 12, offset + 60)));
  await expect(archive.read((await archive.findItem('River'))!)).rejects.toThrow(
    /bad.zim is damaged: cluster \d/,
  );
  expect((await archive.read((await archive.findItem('images/river.png'))!))[1]).toBe(0x50);
  await expect(archive.verify()).rejects.toThrow('does not match its checksum');
});

/** Uses all of an archive. Anything but a result or a `ZimError` is a fault, and so is reading without end. */
async function exercise(bytes: Uint8Array) {
  let budget = 2000 * (bytes.length + 4096);
  const source: ByteSource = {
    name: 'fuzzed.zim',
    size: bytes.length,
    async read(offset, length) {
      if (!(offset >= 0 && length >= 0 && offset + length <= bytes.length))
        throw new Error('Read out of bounds');
      if ((budget -= length + 1) < 0) throw new Error('Reading has no end');
      return bytes.subarray(offset, offset + length);
    },
    async close() {},
  };
  let refusals = 0;
  const attempt = <T>(step: Promise<T>) =>
    step.catch((error) => {
      if (!(error instanceof ZimError) || !error.message.startsWith('fuzzed.zim ')) throw error;
      refusals++;
      return undefined;
    });
  const archive = await attempt(Archive.open(source));
  if (!archive) return refusals;
  await attempt(describeArchive(archive));
  await attempt(findPage(archive, 'A/River.html'));
  await attempt(suggestTitles(archive, 'r'));
  for (let index = 0; index < Math.min(archive.header.entryCount, 150) && refusals < 8; index++) {
    await attempt(archive.entryAt(index).then(async (entry) => archive.read(await archive.resolve(entry))));
  }
  return refusals;
}

const RUNS = Number(process.env.POSTIL_FUZZ_RUNS ?? 1000);

async function fuzz(original: Buffer, numRuns: number) {
  const within = (start: number, length: number) =>
    fc.integer({ min: Math.max(0, start), max: Math.min(original.length, start + length) - 1 });
  const pointer = (at: number) => Number(original.readBigUInt64LE(at));
  const place = fc.oneof(
    within(4, 76),
    within(pointer(32), 200),
    within(pointer(48), 32),
    within(pointer(pointer(32)), 1000),
    within(pointer(pointer(48)), 40),
    within(pointer(pointer(48) + 8), 40),
    within(0, original.length),
  );
  const extremes = [
    [0],
    [0xff],
    [0, 0, 0, 0],
    [0xff, 0xff, 0xff, 0xff],
    [0xff, 0xff, 0xff, 0x7f],
    [0x14],
    [0x15],
  ];
  const patch = fc.oneof(fc.constantFrom(...extremes), fc.array(fc.nat(255), { minLength: 1, maxLength: 8 }));
  let refused = 0;
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(place, patch), { minLength: 1, maxLength: 4 }),
      fc.option(within(0, original.length), { freq: 2 }),
      async (edits, cut) => {
        const bytes = Buffer.from(original);
        for (const [at, values] of edits) Buffer.from(values).copy(bytes, at);
        // With no checksum's place to give a cut away, it has to be met further in.
        const isCut = cut !== null && cut % 8 === 0;
        if (isCut) bytes.fill(0, 72, 80);
        if ((await exercise(isCut ? bytes.subarray(0, cut) : bytes)) > 0) refused++;
      },
    ),
    { seed: Number(process.env.POSTIL_FUZZ_SEED ?? 2026), numRuns },
  );
  expect(refused).toBeGreaterThan(numRuns / 4);
  // The codecs keep state between clusters, and damage must not have spoilt it.
  expect(await exercise(original)).toBe(0);
}

test('fuzz: an archive of ours, with zstd', () => fuzz(book, RUNS));

describeWithSharedData('fuzz', () => {
  test('an old archive, with xz', () =>
    fuzz(readFileSync(sharedPath('zims', 'wikibooks_be_all_nopic_2017-02.zim')), RUNS / 10));
});
