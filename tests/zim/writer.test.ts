import { randomBytes } from 'node:crypto';
import { closeSync, openSync, statSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { Archive, BlobSource, type ByteSink, MemorySink, readMetadata, ZimWriter } from '@postil/zim';
import { FileSink, openArchive } from '@postil/zim/node';
import fc from 'fast-check';
import { temporaryFolder, writeBook } from '../support/archives';
import { describeWithZimcheck, zimcheck } from '../support/zim-tools';

const folder = temporaryFolder();
const reopen = (sink: MemorySink) => Archive.open(new BlobSource(new Blob([sink.bytes]), 'written.zim'));
const textAt = async (archive: Archive, path: string) => archive.readText((await archive.findItem(path))!);
const page = (path: string) => ({ path, mimeType: 'text/html', content: `<p>${path}</p>` });

describeWithZimcheck('zimcheck', () => {
  test('passes every check on a written book', async () => zimcheck(await writeBook(folder)));
});

test('any entries read back as written, within the size that was promised', () =>
  fc.assert(
    fc.asyncProperty(
      fc.uniqueArray(
        fc.record({
          path: fc.string({ unit: 'binary', minLength: 1 }).filter((path) => !path.includes('\0')),
          title: fc.string({ unit: 'grapheme', minLength: 1 }),
          mimeType: fc.constantFrom('text/html', 'image/png', 'text/plain; charset=utf-8'),
          content: fc.uint8Array({ maxLength: 300 }),
        }),
        { selector: ({ path }) => path, maxLength: 80, size: 'max' },
      ),
      async (items) => {
        const sink = new MemorySink();
        const writer = await ZimWriter.create(sink);
        for (const item of items) await writer.addItem(item);
        const promised = writer.maxSize;
        expect((await writer.finish()).size).toBeLessThanOrEqual(promised);
        const archive = await reopen(sink);
        const together = await archive.findEntries([...items.map(({ path }) => path), '\0']);
        expect(together.size).toBe(items.length);
        for (const { content, ...named } of items) {
          const item = (await archive.findItem(named.path))!;
          expect(item).toMatchObject(named);
          expect(together.get(named.path)).toEqual(item);
          expect(Buffer.from(content).equals(await archive.read(item))).toBe(true);
        }
      },
    ),
    { seed: 7, numRuns: 25 },
  ));

test('writing goes on from a checkpoint, across parts, and forgets what came after it', async () => {
  const file = join(folder, 'resumed.zim');
  const first = new FileSink(file, 3000);
  const writer = await ZimWriter.create(first);
  await writer.addItem(page('one'));
  writer.addRedirect({ path: 'early', target: 'three' });
  const checkpoints = [await writer.checkpoint()];
  await writer.addItem(page('two'));
  checkpoints.push(await writer.checkpoint());
  await writer.addItem({ path: 'lost', mimeType: 'image/png', content: randomBytes(1 << 20) });
  await writer.addItem(page('also lost'));
  await first.close();

  const second = new FileSink(file, 3000);
  const resumed = await ZimWriter.create(second, checkpoints);
  await resumed.addItem(page('three'));
  await resumed.addItem({ path: 'kept', mimeType: 'image/png', content: randomBytes(2000) });
  const { size } = await resumed.finish({ mainPath: 'one' });
  await second.close();

  const archive = await openArchive(file);
  expect(archive.source.size).toBe(size);
  expect(await archive.verify()).toBe(true);
  expect(await textAt(archive, 'two')).toBe('<p>two</p>');
  expect(await textAt(archive, 'early')).toBe('<p>three</p>');
  expect(await archive.findEntry('lost')).toBeUndefined();
  expect((await readMetadata(archive)).Counter).toBe('image/png=1;text/html=3');
  await archive.close();
});

test('items are added together or not at all, by their size once compressed', async () => {
  const sink = new MemorySink();
  const writer = await ZimWriter.create(sink);
  const repetitive = { path: 'long', mimeType: 'text/html', content: 'la '.repeat(100_000) };
  const noise = { path: 'noise', mimeType: 'text/css', content: randomBytes(10_000) };
  expect(await writer.addIfFits([repetitive, noise], 8000)).toBe(false);
  expect(writer.has('long')).toBe(false);
  expect(await writer.addIfFits([repetitive], 8000)).toBe(true);
  expect((await writer.finish()).size).toBeLessThan(8000);
  expect(await textAt(await reopen(sink), 'long')).toBe(repetitive.content);
});

test('redirects that lead nowhere are left out, and a repeated path is refused', async () => {
  const sink = new MemorySink();
  const writer = await ZimWriter.create(sink);
  await writer.addItem(page('one'));
  await expect(writer.addItem(page('one'))).rejects.toThrow('already has an entry at one');
  for (const [path, target] of ['ab', 'ba', 'cx']) writer.addRedirect({ path: path!, target: target! });
  await writer.finish();
  expect(await (await reopen(sink)).range()).toEqual({ start: 0, end: 1 });
});

test('a video of over 4 GiB streams, and entries past it are found', async () => {
  const file = join(folder, 'huge.zim');
  const zeros = new Uint8Array(64 << 20);
  const size = 65 * zeros.length + 7;
  const descriptor = openSync(file, 'w');
  // Leaves a hole for the zeros, and reads nothing back: hashing 4 GiB would only slow the test.
  const sparse: ByteSink = {
    write: async (at, bytes) => void (bytes === zeros || writeSync(descriptor, bytes, 0, bytes.length, at)),
    read: async () => new Uint8Array(),
    truncate: async () => {},
    sync: async () => {},
  };
  async function* chunks() {
    for (let count = 0; count < 65; count++) yield zeros;
    yield Buffer.from('the end');
  }
  const writer = await ZimWriter.create(sparse);
  await writer.addItem({ path: 'film.webm', mimeType: 'video/webm', content: { size, chunks: chunks() } });
  await writer.addItem(page('after'));
  await writer.finish({ mainPath: 'after' });
  closeSync(descriptor);
  expect(statSync(file).size).toBeGreaterThan(2 ** 32);

  const archive = await openArchive(file);
  expect(archive.header.pathListAt).toBeGreaterThan(2 ** 32);
  expect(await textAt(archive, 'after')).toBe('<p>after</p>');
  const film = (await archive.findItem('film.webm'))!;
  expect(await archive.sizeOf(film)).toBe(size);
  expect((await archive.stream(film).next()).value).toHaveLength(1 << 20);
  expect(Buffer.from((await archive.stream(film, size - 7).next()).value).toString()).toBe('the end');
  await expect(archive.read(film)).rejects.toThrow('too large to read at once');
  await archive.close();
});
