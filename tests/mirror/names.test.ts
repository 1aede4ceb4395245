import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { withConnection } from '../../libs/server/platform/src/database/connect';
import { knownMigrations } from '../../libs/server/platform/src/database/migrations';
import { temporaryFolder } from '../support/archives';
import { eventually } from '../support/wait';
import { useSchool } from './admin';
import { metalinkOf } from './documents';
import { writeEdition } from './publisher';

const school = useSchool();
const desk = temporaryFolder();
const at = (file: string) => school.publisher.files.url(file);
const expectArchives = (prefix: string, names: string[]) =>
  eventually(async () => expect(await school.admin.archives(prefix)).toEqual(names), 10_000);

afterEach(() => school.publisher.files.reset());

function redirect(routes: Record<string, string>) {
  school.publisher.files.intercept = ({ url }, response) =>
    url! in routes && !!response.writeHead(302, { location: routes[url!] }).end();
}

/** As the admin's screen does. Returns what the preview said. */
async function paste(address: string) {
  const [{ status, download }] = (await school.admin.preview(address)).items;
  if (status === 'new')
    await school.admin.until(await school.admin.queue(download!.source, download), { state: 'done' });
  return status;
}

describe('a link with no date', () => {
  test('brings each edition that it redirects to, once, and from its dated address', async () => {
    for (const name of ['maps_2025-01', 'maps_2025-02']) {
      await writeEdition(school.folder, name);
      redirect({ '/maps.zim': `/balancer/${name}.zim`, [`/balancer/${name}.zim`]: `/${name}.zim?sign=1` });
      expect([await paste(at('maps.zim')), await paste(at('maps.zim'))]).toEqual(['new', 'present']);
    }
    expect(await school.admin.archives('maps')).toEqual(['maps_2025-01', 'maps_2025-02']);
    const { downloads } = await school.admin.call('GET', 'downloads');
    expect(downloads[0].source).toMatch(/\/balancer\/maps_2025-02\.zim$/);
    expect(await school.admin.call('POST', 'downloads', { items: [{ source: at('maps.zim') }] })).toEqual({
      queued: [],
      skipped: ['maps_2025-02'],
    });
  });

  test('takes the date from its metalink, and keeps its own address if the dated one is signed', async () => {
    const bytes = readFileSync(await writeEdition(school.folder, 'stars_2025-01'));
    const metalink = metalinkOf('stars_2025-01.zim', bytes, [at('stars_2025-01.zim')]);
    writeFileSync(join(school.folder, 'stars.zim.meta4'), metalink);
    await paste(at('stars.zim.meta4'));
    await writeEdition(school.folder, 'stars_2025-02');
    redirect({ '/stars.zim': '/stars_2025-02.zim?expires=soon' });
    const queued = await school.admin.queue(at('stars.zim'));
    expect(queued.source).toBe(at('stars.zim'));
    await expectArchives('stars', ['stars_2025-01', 'stars_2025-02']);
  });

  test('gets its date later if the line was down, and then brings nothing that is here', async () => {
    const { admin, publisher } = school;
    await writeEdition(school.folder, 'tides_2025-01');
    for (let time = 0; time < 2; time++) {
      publisher.files.reset();
      publisher.files.intercept = (_, response) => !!response.writeHead(503).end();
      const queued = await admin.queue(at('tides.zim'));
      redirect({ '/tides.zim': '/tides_2025-01.zim' });
      await admin.until(queued, { state: 'done', name: 'tides_2025-01' });
      expect(await admin.archives('tides')).toEqual(['tides_2025-01']);
    }
    expect(publisher.files.bytes).toBeLessThan(10);
  });

  test('whose file is replaced brings the new one beside the old', async () => {
    const statuses = [];
    for (const name of ['news_2025-01', 'news_2025-02', 'news_2025-02b']) {
      copyFileSync(await writeEdition(desk, name), join(school.folder, 'news.zim'));
      statuses.push(await paste(at('news.zim')), await paste(at('news.zim')));
    }
    expect(statuses).toEqual(['new', 'present', 'new', 'present', 'new', 'present']);
    expect(await school.admin.archives('news')).toEqual(['news', 'news_2025-02', 'news_2025-02a']);
  });
});

describe('a second copy of a file', () => {
  const copyOf = (file: string, name: string, folder = desk) => {
    copyFileSync(file, join(folder, `${name}.zim`));
    return join(folder, `${name}.zim`);
  };

  test('enters under its own name, and only once, however it comes', async () => {
    const { admin } = school;
    const file = await writeEdition(desk, 'poems_2024-09');
    expect((await admin.run('upload', copyOf(file, 'poems_2024-09 (1)'))).code).toBe(0);
    expect(await admin.archives('poems')).toEqual(['poems_2024-09']);

    for (const name of ['poems_2024-09 (2)', 'poems for Anna']) {
      const refused = await admin.run('upload', copyOf(file, name));
      expect(refused.stderr).toMatch(/poems_2024-09.* already|already.* poems_2024-09/);
      expect(await paste(join(desk, `${name}.zim`))).toBe('present');
    }
    copyOf(file, 'poems-renamed_2024-09', school.folder);
    await admin.until(await admin.queue(at('poems-renamed_2024-09.zim')), {
      state: 'failed',
      error: 'The library has this archive already, as poems_2024-09.',
    });
    expect(await admin.archives('poems')).toEqual(['poems_2024-09']);
  });

  test('that is put in the library folder has no flavour, and is not listed beside its original', async () => {
    const { admin } = school;
    const file = await writeEdition(desk, 'songs_2024-09');
    copyOf(file, 'songs_2024-09 (1)', admin.libraryFolder);
    await expectArchives('songs', ['songs_2024-09 (1)']);
    const { works } = await admin.call('GET', 'works?q=songs');
    expect(works[0].editions).toMatchObject([{ flavour: '', edition: '2024-09' }]);
    const pin = `/api/layers/${await admin.server.createGroup(admin.user, [], 'songs')}/pin`;
    await admin.server.call('PUT', pin, admin.user, { archive: 'songs_2024-09 (1)' });
    copyOf(file, 'songs_2024-09', admin.libraryFolder);
    await expectArchives('songs', ['songs_2024-09']);
    expect((await admin.server.call('GET', '/api/library')).problems).toContainEqual({
      file: 'songs_2024-09 (1).zim',
      reason: 'songs_2024-09 (1).zim is a second copy of songs_2024-09; you can delete this file.',
    });
    await eventually(async () =>
      expect(await admin.server.call('GET', pin, admin.user)).toEqual({ archive: 'songs_2024-09' }),
    );
    expect((await admin.server.request('GET', '/api/library/songs_2024-09%20(1)')).status).toBe(200);
  });
});

test('a subscription fetches again an edition that was cancelled or failed, but not one that was deleted', async () => {
  const { admin, publisher, catalogueId } = school;
  const check = async () => {
    await admin.call('POST', 'subscriptions/check');
    await eventually(async () =>
      expect((await admin.call('GET', 'subscriptions'))[0].checkedAt).toBeTruthy(),
    );
    const { downloads } = await admin.call('GET', 'downloads');
    return downloads.filter(({ name }: { name: string }) => name === 'bees_2025-01');
  };
  await publisher.publish('bees_2025-01');
  publisher.files.intercept = (_, response) => !!response.writeHead(404).end();
  await admin.call('GET', `catalogues/${catalogueId}/entries?refresh=true`);
  await admin.call('POST', 'subscriptions', { catalogueId, work: 'bees' });
  const [first] = await check();
  await admin.call('DELETE', `downloads/${first.id}`);

  const again = await check();
  expect(again).toHaveLength(1);
  await admin.until(again[0], { state: 'failed' });
  publisher.files.reset();
  await check();
  await admin.until(again[0], { state: 'done' });

  await admin.call('DELETE', 'editions/bees_2025-01');
  expect(await check()).toMatchObject([{ state: 'done', inLibrary: false }]);
});

test('an upgrade moves stored Kiwix catalogues to the new address, under the ids that subscriptions name', async () => {
  // In tables of this connection's own, which no worker sees, so that Kiwix is never asked.
  const { sql } = knownMigrations().find(({ name }) => name.endsWith('_kiwix_address'))!;
  const [old, today] = ['library.kiwix.org/catalog/v2', 'https://opds.library.kiwix.org/catalog/v2'];
  const moves = [
    [`https://${old}/root.xml`, `${today}/root.xml`],
    [`http://${old}/root.xml`, `http://${old}/root.xml`],
    [`https://${old}/entries?lang=fra`, `https://${old}/entries?lang=fra`],
    [`${today}/entries?lang=fra`, `${today}/entries?lang=fra`],
    ['http://town.test/catalog/v2/root.xml', 'http://town.test/catalog/v2/root.xml'],
  ];
  const { rows } = await withConnection(school.admin.server.postgres.url, async (client) => {
    await client.query('CREATE TEMPORARY TABLE catalogues (LIKE catalogues INCLUDING ALL)');
    for (const [id, [url]] of moves.entries())
      await client.query(
        `INSERT INTO catalogues (id, title, url, created_at) VALUES ($1, '', $2, to_timestamp($3))`,
        [id, url, id],
      );
    await client.query(sql);
    return client.query('SELECT id, url FROM catalogues ORDER BY id');
  });
  expect(rows).toEqual(moves.map(([, url], id) => ({ id: String(id), url })));
});

test('a catalogue says how many of its titles have no download link', async () => {
  const { admin, publisher, catalogueId } = school;
  publisher.list(
    '<entry><title>Read here</title><link type="text/html" href="/content/here"/></entry>',
    '<entry><title>Novel</title><link rel="http://opds-spec.org/acquisition" href="/a.epub"/></entry>',
  );
  expect((await admin.call('GET', `catalogues/${catalogueId}/entries?refresh=true`)).withoutLinks).toBe(2);
  expect((await admin.run('browse')).stderr).toContain('no link to a ZIM file: 2');
});

test('a pack’s source that a catalogue has dropped gives way to a later edition, never to an earlier', async () => {
  const { admin, publisher, catalogueId } = school;
  await publisher.publish('moths_2025-06');
  await admin.call('GET', `catalogues/${catalogueId}/entries?refresh=true`);
  const plan = (source: string) =>
    admin.server.request('POST', '/api/zim/plan', { as: admin.user, body: { source, budget: '1MB' } });
  expect((await plan('moths_2025-01')).body.source.name).toBe('moths_2025-06');
  expect((await plan('moths_2025-07')).status).toBe(404);
  expect((await plan('moths_mini_2025-01')).status).toBe(404);
});
