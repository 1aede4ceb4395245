import { listTextEntries, resolveReference, searchedPartsAt } from '..';
import { documentsOf } from '../testing/archives';
import { OLD_CRAWL } from '../testing/old-crawl';

const documents = await documentsOf(OLD_CRAWL, { Scraper: 'warc2zim 1.5.5' });

async function pathBehind(href: string, from = 'A/garden.test/') {
  for (const path of resolveReference({ href, from }).paths) {
    const found = await documents.find(path);
    if (found) return found.path;
  }
  return undefined;
}

test('the stub opens the site’s first page, with or without the scraper’s name', async () => {
  for (const each of [documents, await documentsOf(OLD_CRAWL)])
    for (const path of ['', 'A/index.html']) expect((await each.find(path))!.path).toBe('A/garden.test/');
});

test.each([
  ['/beans', 'A/garden.test/beans/'],
  ['beans', 'A/garden.test/beans/'],
  ['http://www.garden.test/', 'A/garden.test/'],
  ['/pulses', 'A/garden.test/beans/'],
  ['/copy.png', 'A/garden.test/bean.png'],
  ['/bean.png?1700', 'A/garden.test/bean.png'],
  ['/café/', 'A/garden.test/caf%C3%A9/'],
  ['/a%2Cb', 'A/garden.test/a%2Cb'],
  ['/shop', 'A/garden.test/shop'],
  ['/loop', undefined],
  ['/none', undefined],
])('%s leads to %s', async (href, path) => expect(await pathBehind(href)).toBe(path));

test('links count from a page’s address, whatever its query holds', async () => {
  const from = 'A/garden.test/list?from=a/b';
  expect(await pathBehind('?page=2', from)).toBe('A/garden.test/list?page=2');
  expect(await pathBehind('bean.png', from)).toBe('A/garden.test/bean.png');
});

test('a path of a later edition is found', async () => {
  expect((await documents.find('garden.test/café/'))!.path).toBe('A/garden.test/caf%C3%A9/');
  expect((await documents.find('garden.test/beans'))!.path).toBe('A/garden.test/beans/');
});

test('neither a redirect’s notice nor the worker’s pages are searched', async () => {
  const paths: string[] = [];
  for (const entry of (await listTextEntries(documents)).entries)
    paths.push(...(await searchedPartsAt(documents, entry)).map(({ path }) => path));
  expect(paths).toContain('A/garden.test/beans/');
  expect(paths.filter((path) => /pulses|404|index/.test(path))).toEqual([]);
});
