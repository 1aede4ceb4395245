import { basename } from 'node:path';
import { encodePath } from '@postil/zim';
import { openArchive } from '@postil/zim/node';
import type { ApiClient } from '../support/api-client';
import { RAY_CHARLES_2023, sharedArchives } from '../support/archives';
import { hasKiwixServe, type KiwixServe, startKiwixServe } from '../support/kiwix-serve';
import { startServer, type TestServer } from '../support/server';
import { describeWith, hasSharedData } from '../support/shared-data';
import { all, getXml, links, text, texts } from './xml';

const RAY = basename(RAY_CHARLES_2023, '.zim');
const FIELDS = [
  'title',
  'updated',
  'summary',
  'language',
  'name',
  'flavour',
  'category',
  'tags',
  'mediaCount',
];

describeWith('kiwix-tools and the ../shared folder', hasKiwixServe && hasSharedData)(
  'beside kiwix-serve on the same files',
  () => {
    let postil: TestServer;
    let kiwix: KiwixServe;

    async function expectSame<T>(ask: (server: ApiClient) => Promise<T>) {
      const [ours, theirs] = await Promise.all([postil, kiwix].map(ask));
      expect(ours).toEqual(theirs);
      return ours!;
    }

    beforeAll(async () => {
      const files = sharedArchives.map(({ path }) => path.replace(/aa$/, ''));
      postil = await startServer({ args: files });
      kiwix = await startKiwixServe(files);
    });
    afterAll(() => Promise.all([postil.stop(), kiwix.stop()]));

    test('each archive is described alike', async () => {
      const described = await expectSame(async (server) => {
        const entries = all(await getXml(server, '/catalog/v2/entries?count=100'), 'entry');
        const describe = (entry: (typeof entries)[number]) => ({
          ...Object.fromEntries(FIELDS.map((field) => [field, text(entry, field)])),
          people: texts(entry, 'name').slice(1),
        });
        return Object.fromEntries(entries.map((entry) => [text(entry, 'id'), describe(entry)]));
      });
      expect(Object.keys(described)).toHaveLength(sharedArchives.length);
    });

    test.each([
      'lang=eng',
      'lang=ady',
      'category=wikipedia',
      'tag=wikipedia;_pictures:no',
      'notag=wikipedia;_videos:no',
      'maxsize=600000',
      'q=ray',
      'q=charl',
      'name=wikipedia_en_ray_charles',
      'lang=eng&tag=_ftindex:yes&maxsize=2200000',
    ])('the filter %s picks the same archives', async (query) => {
      for (const path of ['v2/entries', 'v2/partial_entries', 'search']) {
        const ids = await expectSame(async (server) =>
          texts(all(await getXml(server, `/catalog/${path}?${query}&count=100`), 'entry'), 'id').sort(),
        );
        expect(ids).not.toEqual([]);
      }
    });

    test.each(['', 'start=10', 'start=3&count=4', 'start=99'])(
      'the page "%s" has the same counts',
      async (query) => {
        await expectSame(async (server) => {
          const feed = await getXml(server, `/catalog/v2/entries?${query}&notag=none`);
          return [
            all(feed, 'entry').length,
            ...['totalResults', 'startIndex', 'itemsPerPage'].map((name) => text(feed, name)),
          ];
        });
      },
    );

    test.each(['root.xml', 'categories', 'languages'])('%s has the same sections', async (path) => {
      await expectSame(async (server) =>
        all(await getXml(server, `/catalog/v2/${path}`), 'entry').map((entry) => [
          links(entry),
          text(entry, 'thr:count'),
        ]),
      );
    });

    test.each([RAY, 'zim-characters-encoding_2024-03', 'corner_cases#&'])(
      '%s has the same bytes and types',
      async (name) => {
        const archive = await openArchive(sharedArchives.find((each) => each.name === `${name}.zim`)!.path);
        const paths = ['meta/Title', 'meta/Counter', 'meta/Absent'];
        for await (const entry of archive.entries())
          if (entry.kind === 'item' && (name !== RAY || entry.index % 8 === 0))
            paths.push(`content/${encodePath(entry.path)}`);
        await archive.close();
        for (const path of paths) {
          await expectSame(async (server) => {
            const response = await server.fetch('GET', `/raw/${encodeURIComponent(name)}/${path}`);
            const bytes = Buffer.from(await response.arrayBuffer()).toString('base64');
            return response.ok
              ? [path, response.headers.get('content-type'), bytes]
              : [path, response.status];
          });
        }
      },
    );

    test.each([
      `/${RAY}`,
      `/${RAY}/A/Ray_charles`,
      '/wikipedia_en_ray_charles_maxi/A/Baby_Grand',
      `/${RAY}/A/Absent`,
      '/absent_2020-01/A/Page',
      `/catalog/v2/illustration/${RAY}/?size=48`,
      '/catalog/v2/entry/absent',
      '/catalog/searchdescription.xml',
      '/search/searchdescription.xml',
      `/search?content=${RAY}&pattern=`,
      '/search?content=absent&pattern=a',
      '/suggest?content=absent&term=a',
      '/random?content=absent',
    ])('%s ends alike', async (path) => {
      await expectSame(async (server) => {
        const { status, url } = await server.fetch('GET', path);
        return [status, new URL(url).pathname.replace(/^\/content/, '')];
      });
    });

    test('a suggestion has the same form', async () => {
      const [first] = await expectSame(async (server) => {
        const suggestions = await server.call('GET', `/suggest?content=${RAY}&term=baby+grand&count=1`);
        return suggestions.map((each: any) => ({
          ...each,
          label: each.label.replace('&lt;/b&gt; &lt;b&gt;', ' '),
        }));
      });
      expect(first.path).toBe('A/Baby_Grand');
    });

    describe('search', () => {
      test.each(['piano', 'georgia mind', 'grammy awards'])(
        'finds the same articles, but for the order of the best 25, for "%s"',
        async (pattern) => {
          const { titles } = await expectSame(async (server) => {
            const feed = await getXml(
              server,
              `/search?${new URLSearchParams({ content: RAY, pattern, format: 'xml', pageLength: '140' })}`,
            );
            const found = all(feed, 'item').map((item) => text(item, 'title'));
            return {
              total: text(feed, 'opensearch:totalResults'),
              // Postil puts those with the phrase first.
              titles: [...found.slice(0, 25).sort(), ...found.slice(25)],
            };
          });
          expect(titles.length).toBeGreaterThan(5);
        },
      );
    });
  },
);
