import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Archive, ArchiveCache, type Item } from '@postil/zim';
import { openArchive, openSource, UnpackThreads } from '@postil/zim/node';
import { unpackZstdItem } from '../../libs/zim/src/format/zstd';
import { article, temporaryFolder, writeArchive } from '../support/archives';
import { describeWithSharedData, projectRoot, sharedPath } from '../support/shared-data';
import { eventually } from '../support/wait';

const folder = temporaryFolder();
const script = join(projectRoot, 'dist/cli/unpack-thread.js');
const digest = (bytes: Uint8Array | string) => createHash('sha256').update(bytes).digest('hex');
const textOf = (page: number) =>
  Array.from({ length: 600 }, (_, n) => digest(`${page}/${n % 200}`)).join(' ');

async function itemsOf(archive: Archive) {
  const items: Item[] = [];
  for await (const entry of archive.entries()) if (entry.kind === 'item') items.push(entry);
  return items;
}

let file: string;
beforeAll(async () => {
  const pages = Array.from({ length: 150 }, (_, n) => article(`Page_${n}`, `Page ${n}`, textOf(n)));
  file = await writeArchive(join(folder, 'pages.zim'), pages);
});
const readPage = async (archive: Archive, page: number) =>
  expect(await archive.readText((await archive.findItem(`Page_${page}`))!)).toContain(textOf(page));

describeWithSharedData('a cluster of libzim', () => {
  // The second has blocks that were split, whose sizes must be estimated.
  test.each(['wikipedia_en_ray_charles_maxi_2023-09.zim', 'wikipedia_ady_all_nopic_2026-02.zim'])(
    'gives the same items in part as whole: %s',
    async (name) => {
      const archive = await openArchive(sharedPath('zims', name));
      let compared = 0;
      for (const item of (await itemsOf(archive)).filter(({ index }) => index % 3 === 0)) {
        const { offset, length, compressed } = await archive.clusterInfo(item.cluster);
        if (!compressed) continue;
        const part = await unpackZstdItem(await archive.source.read(offset + 1, length - 1), item.blob);
        expect(digest(part!)).toBe(digest((await archive.readTogether([item]))[0]!));
        compared++;
      }
      expect(compared).toBeGreaterThan(20);
      await archive.close();
    },
  );
});

test('one page costs one read, and a cluster that readers return to is unpacked whole, once', async () => {
  const source = await openSource(file);
  const archive = await Archive.open(source);
  const first = (await archive.findItem('Page_0'))!;
  const { offset } = await archive.clusterExtent(first.cluster);
  const read = source.read.bind(source);
  let reads = 0;
  source.read = (start, length) => ((reads += Number(start === offset + 1)), read(start, length));

  const [size, bytes] = await Promise.all([archive.sizeOf(first), archive.read(first)]);
  await readPage(archive, 0);
  expect([reads, bytes.buffer.byteLength]).toEqual([1, size]);
  for (let page = 1; page < 20; page++) await readPage(archive, page);
  expect(reads).toBe(2);
  await archive.close();
});

test('damage is reported for the page that it lies in, and unpacking stops before it for an earlier one', async () => {
  const whole = await openArchive(file);
  const items = await itemsOf(whole);
  const { cluster } = (await whole.findItem('Page_0'))!;
  const last = items.filter((item) => item.cluster === cluster).sort((a, b) => b.blob - a.blob)[0]!;
  const { offset, length } = await whole.clusterExtent(cluster);
  await whole.close();
  const damaged = join(folder, 'damaged.zim');
  writeFileSync(damaged, readFileSync(file).fill(0, offset + length - 1, offset + length));

  const archive = await openArchive(damaged);
  await readPage(archive, 0);
  await expect(archive.read(last)).rejects.toThrow(`cluster ${cluster} cannot be unpacked`);
  await archive.close();
});

describe('threads', () => {
  /** Nothing is cached, so each read unpacks. */
  async function open(threads: UnpackThreads, location = file) {
    const used = { count: 0 };
    const unpackElsewhere: UnpackThreads['unpack'] = (request) =>
      threads.unpack(request)?.then((bytes) => ((used.count += Number(bytes !== undefined)), bytes));
    const archive = await openArchive(location, {
      cache: new ArchiveCache({ clusterBytes: 1, unpackElsewhere }),
    });
    const readMany = () => Promise.all(Array.from({ length: 30 }, (_, n) => readPage(archive, n * 5)));
    return { archive, used, readMany };
  }

  test('start only under load, give the same pages, and end when idle', async () => {
    const threads = new UnpackThreads({ script, maxThreads: 2, idleMs: 500 });
    const { archive, used, readMany } = await open(threads);
    await readPage(archive, 70);
    expect(threads.size).toBe(0);
    while (used.count < 20) await readMany();
    await eventually(() => expect(threads.size).toBe(0));
    await archive.close();
  });

  test('read a split archive, also where a cluster lies in two parts', async () => {
    const bytes = readFileSync(file);
    writeFileSync(join(folder, 'split.zimaa'), bytes.subarray(0, bytes.length >> 1));
    writeFileSync(join(folder, 'split.zimab'), bytes.subarray(bytes.length >> 1));
    const threads = new UnpackThreads({ script, maxThreads: 1 });
    const { archive, used, readMany } = await open(threads, join(folder, 'split.zim'));
    while (used.count < 20) await readMany();
    await Promise.all([readMany(), threads.close()]);
    await archive.close();
  });

  test('that cannot start cost no page', async () => {
    const errors: Error[] = [];
    const threads = new UnpackThreads({
      script: join(folder, 'absent.js'),
      maxThreads: 1,
      onError: (error) => errors.push(error),
    });
    const { archive, readMany } = await open(threads);
    while (errors.length === 0) await readMany();
    await readMany();
    expect([errors.length, threads.size]).toEqual([1, 0]);
    await archive.close();
  });
});

test('a file stays open while it is lent', async () => {
  const source = await openSource(file);
  let giveBack!: () => void;
  const held = new Promise<void>((resolve) => (giveBack = resolve));
  const loan = source.lend!(0, 4, () => held.then(() => source.read(0, 3)));
  const closing = source.close();
  expect(source.lend!(0, 4, async () => {})).toBeUndefined();
  giveBack();
  expect(Buffer.from((await loan)!).toString()).toBe('ZIM');
  await closing;
});
