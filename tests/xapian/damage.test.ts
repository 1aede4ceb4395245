import { ZimError } from '@postil/zim';
import { temporaryFolder } from '../support/archives';
import { seededRandom } from '../support/edition-diff';
import { describeWithXapian, type Job, makeArchive, openBytes } from './made-index';

const RUNS = Number(process.env.POSTIL_FUZZ_RUNS ?? 300);
const BLOCK = 8192;
const folder = temporaryFolder();

const pages: Job['pages'] = Array.from({ length: 2500 }, (_, at) => [
  `River ${at % 50}`,
  `water ${'stone '.repeat(at % 4)} word${at % 300} ${at % 9 ? '' : '北京'}`,
]);

async function useAll(bytes: Uint8Array, remote: boolean) {
  const opened = await openBytes(bytes, remote);
  const [text, titles] = [await opened.text(), await opened.titles()];
  await text?.search({ words: 'water stone', excluded: 'word7' });
  await text?.search({ words: 'word12 北京 river', excluded: '3' }, { match: 'any', offset: 5 });
  await text?.correct('watr');
  await titles?.suggest('49 riv', { limit: 2 });
}

describeWithXapian('a damaged index', () => {
  let whole: Buffer;
  /** Where each of the two indexes lies. */
  let indexes: { start: number; size: number }[];
  beforeAll(async () => {
    whole = (await makeArchive(folder, { language: 'eng', stemmer: 'en', pairs: true, pages })).bytes;
    const { archive } = await openBytes(whole);
    const extentOf = async (kind: string) => {
      const item = await archive.resolve((await archive.findInNamespace('X', `${kind}/xapian`))!);
      const { offset, length } = (await archive.extentOf(item))!;
      return { start: offset, size: length };
    };
    indexes = [await extentOf('fulltext'), await extentOf('title')];
  });

  test('a branch that leads back to itself is named as damage', async () => {
    const bytes = Buffer.from(whole);
    const { start } = indexes[0]!;
    // The root of the postings follows the magic, the UUID and the revision.
    const root = bytes[start + 33]!;
    const at = start + root * BLOCK;
    bytes.writeUInt32BE(root, at + bytes.readUInt16BE(at + 11));
    await expect(useAll(bytes, false)).rejects.toMatchObject({
      kind: 'damaged',
      message: `made.zim has a damaged search index: block ${root} is out of place`,
    });
  });

  test('one in a format that we do not know counts as none', async () => {
    const bytes = Buffer.from(whole);
    bytes.write('Honey', indexes[0]!.start + 9);
    expect(await (await openBytes(bytes)).text()).toBeUndefined();
  });

  test(
    'any damage gives an answer, or an error that names the archive and the index',
    async () => {
      const below = seededRandom(Number(process.env.POSTIL_FUZZ_SEED ?? 2026));
      let refused = 0;
      for (let run = 0; run < RUNS; run++) {
        const bytes = Buffer.from(whole);
        const { start, size } = indexes[below(3) >> 1]!;
        const block = () => start + below(size / BLOCK) * BLOCK;
        const value = () => [0, 1, 0x7f, 0x80, 0xff, below(256)][below(6)]!;
        const firstItem = (at: number) => at + (whole.readUInt16BE(at + 11 + 2 * below(3)) % (BLOCK - 32));
        const harms = [
          () => (bytes[start + 32 + below(80)] = value()),
          () => (bytes[block() + below(24)] = value()),
          () => (bytes[firstItem(block()) + below(24)] = value()),
          () => (bytes[start + below(size)] = value()),
          (at = block() + below(BLOCK - 64)) => bytes.fill(value(), at, at + below(64)),
          (from = block()) => whole.copy(bytes, block(), from, from + BLOCK),
        ];
        const harm = harms[below(harms.length)]!;
        for (let times = 1 + below(8); times > 0; times--) harm();
        await useAll(bytes, run % 2 === 1).catch((error: unknown) => {
          if (!(error instanceof ZimError)) throw new Error(`Run ${run} failed`, { cause: error });
          expect(error.message).toMatch(/^made\.zim has a damaged search index: \w/);
          refused++;
        });
      }
      expect(refused).toBeGreaterThan(RUNS / 10);
    },
    RUNS * 400,
  );
});
