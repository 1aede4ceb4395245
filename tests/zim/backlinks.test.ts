import { join } from 'node:path';
import { findBacklinks as findIn, openDocuments } from '@postil/documents';
import type { Archive } from '@postil/zim';
import { openArchive } from '@postil/zim/node';
import { article, RAY_CHARLES_2023, temporaryFolder, writeArchive } from '../support/archives';
import { describeWithSharedData } from '../support/shared-data';

const findBacklinks = async (archive: Archive, path: string, options?) =>
  findIn(await openDocuments(archive), path, options);

const folder = temporaryFolder();
const TARGET = 'rocks/Salt & 100% é';
const HREF = 'Salt%20&amp;%20100%25%20%C3%A9';
let archive: Archive;

beforeAll(async () => {
  archive = await openArchive(
    await writeArchive(join(folder, 'links.zim'), [
      article(TARGET, 'Salt', `<a href="#top">itself</a> <a href="${HREF}">itself</a>`),
      article(
        'rocks/Twice',
        'Twice',
        `<a href="${HREF}#Uses">one</a> <A class=x\nHREF='./${HREF}?a=b'>two</A>`,
      ),
      article('seas/Above', 'Above', `<a title="Salt" href="../rocks/${HREF}">salt</a>`),
      article('Renamed', 'Renamed', '<a href=Halite>halite</a>'),
      article('Mention', 'Mention', `rocks/${HREF} <a data-href="rocks/${HREF}" href="Twice">no</a>`),
      article('Outside', 'Outside', `<a href="https://salt.test/rocks/${HREF}">elsewhere</a>`),
      article('Stub', 'Stub', `<meta http-equiv="refresh" content="0;url=Halite"><a href="Halite">Moved</a>`),
      article('salt.test/mines', 'Mines', ''),
      article('salt.test/', 'Crawled', '<a href="https://salt.test/mines#deep">mines</a>'),
      { path: 'NaCl', redirect: TARGET },
      { path: 'Halite', redirect: 'NaCl' },
    ]),
  );
});
afterAll(() => archive.close());

test('finds links however they are written, and through redirects, the most frequent first', async () => {
  const expected = {
    complete: true,
    pages: [
      { path: 'rocks/Twice', title: 'Twice' },
      { path: 'Renamed', title: 'Renamed' },
      { path: 'seas/Above', title: 'Above' },
    ],
  };
  expect(await findBacklinks(archive, TARGET, { budgetMs: Infinity })).toEqual(expected);
  expect(await findBacklinks(archive, 'Halite', { budgetMs: Infinity, likely: ['Renamed', 'Gone'] })).toEqual(
    expected,
  );
});

test('follows the whole addresses in a crawled site', async () => {
  const found = await findBacklinks(archive, 'salt.test/mines', { budgetMs: Infinity });
  expect(found!.pages).toEqual([{ path: 'salt.test/', title: 'Crawled' }]);
});

test('tells no links from no page, and from no time to look', async () => {
  expect(await findBacklinks(archive, 'Outside', { budgetMs: Infinity })).toEqual({
    pages: [],
    complete: true,
  });
  expect(await findBacklinks(archive, 'Gone')).toBeUndefined();
  expect(await findBacklinks(archive, TARGET, { budgetMs: -1 })).toEqual({ pages: [], complete: false });
});

describeWithSharedData('a real archive', () => {
  test('an album of Ray Charles is linked from his discography', async () => {
    const wikipedia = await openArchive(RAY_CHARLES_2023);
    const found = await findBacklinks(wikipedia, 'A/Genius_Loves_Company', { budgetMs: Infinity });
    await wikipedia.close();
    expect(found!.pages.map(({ title }) => title)).toEqual(
      expect.arrayContaining(['Ray Charles', 'Ray Charles discography']),
    );
  });
});
