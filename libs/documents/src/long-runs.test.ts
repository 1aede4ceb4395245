import { definitionsIn } from './html/definitions';
import { readLinks } from './html/links';
import { scanScript } from './html/references';
import { sitePathOf } from './layouts/libretexts-tree';
import { refreshTarget } from './references';
import { documentsOf } from './testing/archives';
import { OLD_CRAWL } from './testing/old-crawl';
import { readCues } from './video/cues';

// A pattern that tries each place in such a run again would take minutes, and so pass the time limit.
const run = (text: string) => text.repeat(900_000 / text.length);

async function redirectTo(location: string, path = 'A/garden.test/far') {
  const record = `HTTP/1.1 301 Moved\r\nLocation: ${location}\r\n`;
  const documents = await documentsOf({
    ...OLD_CRAWL,
    'H/garden.test/far': ['application/warc-headers', record],
  });
  return (await documents.find(path))?.path;
}

test.each<[string, () => unknown, unknown]>([
  ['spaces in a header', () => redirectTo(`</beans/#${run(' ')}b> `), 'A/garden.test/beans/'],
  ['digits in an address', () => redirectTo(`/${run('1')}?1`), undefined],
  ['dots in a path', () => redirectTo('/', run('a.')), undefined],
  ['slashes in a path', () => sitePathOf(`${run('/')}a//`).slice(-2), '/a'],
  ['returns in subtitles', () => readCues(`${run('\r')}00:01.000 --> 00:02.000\rHi`).length, 1],
  ['spaces in a script', () => scanScript('a.js', `import${run(' ')}x; import ( './b.js')`), ['b.js']],
  ['spaces in a definition', () => definitionsIn(`$\\let\\a${' '.repeat(19_000)}!$ `.repeat(400)), []],
  ['spaces in a refresh', () => refreshTarget(`0;${run(' ')}a\nb`), 'a\nb'],
  [
    'names in a refresh',
    () => readLinks(`<meta http-equiv="refresh" content="${run('url=')}\na">`).links.length,
    1,
  ],
])('a long run of %s is read in one pass', async (_, read, value) => expect(await read()).toEqual(value));
