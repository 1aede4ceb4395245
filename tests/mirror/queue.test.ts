import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { CataloguePage, Download } from '@postil/api-schema';
import { BOOK_PAGES, temporaryFolder } from '../support/archives';
import { hasKiwixServe, startKiwixServe } from '../support/kiwix-serve';
import { startRangeServer } from '../support/range-server';
import { describeWith, describeWithSharedData, sharedPath } from '../support/shared-data';
import { eventually } from '../support/wait';
import { useSchool } from './admin';
import { writeEdition } from './publisher';

const school = useSchool();
const scratch = temporaryFolder();
const address = (name: string) => school.publisher.files.url(`${name}.zim.meta4`);
const inLibrary = (name: string) => join(school.admin.libraryFolder, `${name}.zim`);
const configure = (change: object) => school.admin.call('PATCH', 'mirror', change);
const browse = (query: string): Promise<CataloguePage> =>
  eventually(async () => {
    const page = await school.admin.call('GET', `catalogues/${school.catalogueId}/entries?${query}`);
    expect(page.complete).toBe(true);
    return page;
  });
const names = async (query: string) => (await browse(query)).entries.map(({ name }) => name);
const isMoving = ({ state, doneBytes }: Download) => state === 'running' && doneBytes > 0;

beforeAll(async () => {
  const { publisher } = school;
  await publisher.publish('algebra_fr_2025-01', {
    metadata: { Title: 'Algèbre', Language: 'fra', Tags: 'maths;school' },
  });
  await publisher.publish('algebra_en_2025-01', { metadata: { Tags: 'maths' }, padding: 300_000 });
  await publisher.publish('rivers_en_2025-01', { pages: BOOK_PAGES, padding: 300_000 });
  for (const name of ['a_2025-01', 'a_2025-02', 'b_2025-01']) await publisher.publish(name);
});
afterEach(async () => {
  school.publisher.files.reset();
  for (const { id } of (await school.admin.call('GET', 'downloads')).downloads)
    await school.admin.call('DELETE', `downloads/${id}`);
  await configure({ bytesPerSecond: null, hours: null, watchedFolders: [] });
});

describe('a catalogue', () => {
  test('is read whole, once, and is then paged and filtered', async () => {
    const all = await browse('');
    const asked = school.publisher.feedRequests;
    expect(all).toMatchObject({
      total: 6,
      languages: [
        { value: 'eng', count: 5 },
        { value: 'fra', count: 1 },
      ],
    });
    expect(await names('start=4&count=1')).toEqual(['a_2025-02']);
    expect(await names('lang=fr')).toEqual(['algebra_fr_2025-01']);
    expect(await names('q=algebre')).toEqual(['algebra_fr_2025-01']);
    expect(await names('tag=maths&maxSize=0,2 MB')).toEqual(['algebra_fr_2025-01']);
    expect(school.publisher.feedRequests).toBe(asked);
  });

  test('is not asked on behalf of anyone but an admin, though they may pack what it listed', async () => {
    const { server } = school.admin;
    const [learner, asked] = [await server.register(), school.publisher.feedRequests];
    const plan = (source: string) =>
      server.request('POST', '/api/zim/plan', { as: learner, body: { source, budget: '1MB' } });
    expect((await plan('unlisted')).status).toBe(404);
    await school.publisher.publish('direct_en_2025-01', { pages: BOOK_PAGES });
    expect((await plan('direct_en')).status).toBe(404);
    expect(school.publisher.feedRequests).toBe(asked);
    await browse('refresh=true');
    expect((await plan('direct_en')).body).toMatchObject({ source: { name: 'direct_en_2025-01' } });

    // Neither the metalink nor a mirror that it names can send the server anywhere else for them.
    const elsewhere = await startRangeServer(school.folder);
    const topics = () => server.request('GET', '/api/zim/topics?source=rivers_en', { as: learner });
    for (const moved of [/meta4$/, /(gone|zim)$/]) {
      school.publisher.files.intercept = ({ url }, response) =>
        moved.test(url!) && !!response.writeHead(302, { location: elsewhere.origin + url }).end();
      expect((await topics()).body.detail).toContain('which only an admin may fetch from');
    }
    await elsewhere.close();
    expect(elsewhere.requests).toBe(0);
  });

  test("of another make is followed through its sections and pages, but not into others' catalogues", async () => {
    const { admin, publisher, folder } = school;
    const section = (href: string) => `<entry><link type="application/atom+xml" href="${href}"/></entry>`;
    const book = (name: string) =>
      `<entry><link rel="http://opds-spec.org/acquisition" href="${name}.zim"/></entry>`;
    const feeds = {
      root: section('first') + section(`${publisher.url}/catalog/v2/entries`),
      first: `<link rel="next" href="second"/>${book('one')}${section('root')}`,
      second: book('two') + book('one'),
    };
    for (const [name, inside] of Object.entries(feeds))
      writeFileSync(join(folder, name), `<feed>${inside}</feed>`);
    const { id } = await admin.call('POST', 'catalogues', { url: publisher.files.url('root') });
    await eventually(async () =>
      expect(await admin.call('GET', `catalogues/${id}/entries`)).toMatchObject({
        complete: true,
        entries: [{ name: 'one' }, { name: 'two' }],
      }),
    );
    await admin.call('DELETE', `catalogues/${id}`);
  });

  test('that is none is refused, with the reason', async () => {
    const add = (url: string) => school.admin.refusal('POST', 'catalogues', { url });
    expect(await add(school.publisher.files.origin)).toMatch(/^400 No OPDS catalogue was found/);
    expect(await add('file:///library.xml')).toMatch(/^400 .* not an http or https address/);
  });
});

describe('a pasted list', () => {
  test('is judged line by line, and totalled against the disk, before anything is queued', async () => {
    const lines = [
      'Name\tSize',
      'A\t1 GB',
      '',
      `- ${address('b_2025-01')}`,
      'a_2025-02.zim',
      'b_1999-01',
      address('absent_x'),
      `${school.publisher.url}/viewer#algebra_fr_2025-01/Page`,
    ];
    const { items, totalBytes, fits } = await school.admin.preview(
      Buffer.from(`\ufeff${lines.join('\r\n')}`, 'utf16le'),
    );
    expect(
      items.map(({ line, status, download, problem }) => [line, status, download?.name ?? problem]),
    ).toEqual([
      [2, 'new', 'a_2025-02'],
      [4, 'new', 'b_2025-01'],
      [5, 'repeated', 'a_2025-02'],
      [6, 'problem', 'Town has no archive named "b_1999-01"; it has b_2025-01.'],
      [7, 'problem', expect.stringMatching(/error 404/)],
      [8, 'new', 'algebra_fr_2025-01'],
    ]);
    const sizes = ['a_2025-02', 'b_2025-01', 'algebra_fr_2025-01'].map(
      (name) => readFileSync(join(school.folder, `${name}.zim`)).length,
    );
    expect([totalBytes, fits]).toEqual([sizes[0]! + sizes[1]! + sizes[2]!, true]);
    expect((await school.admin.call('GET', 'downloads')).downloads).toEqual([]);
  });

  test('in a code page is read wherever its letters do not matter', async () => {
    const { items } = await school.admin.preview(
      Buffer.from('Algèbre;algebra_fr\nÉlèves;élèves_fr', 'latin1'),
    );
    expect(items).toMatchObject([
      { status: 'new' },
      { problem: expect.stringContaining('save the list as UTF-8') },
    ]);
  });

  test('that does not fit, or is too long, queues nothing', async () => {
    const { admin } = school;
    const items = [{ source: address('a_2025-01') }, { source: address('b_2025-01'), sizeBytes: 9e14 }];
    expect(await admin.refusal('POST', 'downloads', { items })).toMatch(
      /^409 This needs 900 TB, but the disk has space/,
    );
    expect(await admin.refusal('POST', 'downloads/preview', Buffer.from('a_b\n'.repeat(2001)))).toMatch(
      /at most 2000/,
    );
    expect((await admin.call('GET', 'downloads')).downloads).toEqual([]);
  });

  test('brings archives and packs from the command line, and brings nothing twice', async () => {
    const { admin } = school;
    const list = join(scratch, 'list.txt');
    writeFileSync(list, 'b\nrivers_en pack 200kB: Delta\nnonsense');
    expect(await admin.run('add', '--from', list)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Line 3'),
    });
    const { stdout } = await admin.run('add', '--from', list, '--skip-problems', '--wait', '--json');
    const [archive, pack] = JSON.parse(stdout) as Download[];
    expect(readFileSync(inLibrary(archive!.name))).toEqual(
      readFileSync(join(school.folder, 'b_2025-01.zim')),
    );
    expect(pack!.sizeBytes).toBeLessThanOrEqual(200_000);
    expect(await admin.server.call('GET', `/api/library/${pack!.name}/content/Delta`)).toContain('low land');
    expect((await admin.preview(readFileSync(list))).items.map(({ status }) => status)).toEqual([
      'present',
      'present',
      'problem',
    ]);
    const { entries } = await admin.call('GET', 'audit?q=B_2025');
    expect(entries.map(({ actor, action }: any) => [actor, action])).toEqual([
      [null, 'archive.add'],
      ['admin', 'download.queue'],
    ]);
  });
});

describe('the queue', () => {
  test('keeps to the hours and the cap, gives way to what is urgent, and pauses without loss', async () => {
    const { admin, publisher } = school;
    const bytes = await publisher.publish('large_2025-01', { padding: 3e6 });
    const inHours = (hours: number) => new Date(Date.now() + hours * 3_600_000).toISOString().slice(11, 16);
    await configure({
      bytesPerSecond: '50 kB/s',
      hours: { from: inHours(2), to: inHours(3), timeZone: 'Africa/Dakar' },
    });
    const large = await admin.queue(address('large_2025-01'));
    // The other lane knows no hours, and its end shows that the worker has looked at the queue.
    await admin.until(await admin.queue(await writeEdition(scratch, 'local_2025-01')), { state: 'done' });
    expect(await admin.call('GET', 'downloads')).toMatchObject({
      withinHours: false,
      downloads: [{ state: 'queued' }, {}],
    });
    expect(publisher.files.requests).toBe(0);

    await configure({ hours: { from: inHours(-1), to: inHours(1) } });
    expect((await admin.call('GET', 'mirror')).hours.timeZone).toBe('Africa/Dakar');
    const moving = await admin.until(large, ({ secondsLeft }) => secondsLeft !== null);
    expect(moving.bytesPerSecond).toBeLessThan(200_000);
    expect(moving.secondsLeft).toBeGreaterThan(10);
    await admin.until(await admin.queue(address('a_2025-01'), {}, 'high'), { state: 'done' });
    await admin.until(large, isMoving);
    expect(await admin.run('pause', 'large')).toMatchObject({ code: 0 });
    await admin.until(await admin.queue(address('a_2025-02'), {}, 'low'), { state: 'done' });
    const { doneBytes } = await admin.until(large, { state: 'paused' });
    expect(existsSync(inLibrary('large_2025-01'))).toBe(false);

    publisher.files.reset();
    await configure({ bytesPerSecond: null });
    await admin.call('POST', `downloads/${large.id}/resume`);
    await admin.until(large, { state: 'done' });
    expect(publisher.files.bytes).toBe(bytes.length - doneBytes);
    expect(readFileSync(inLibrary('large_2025-01')).equals(bytes)).toBe(true);
  });

  test('waits out a line that is down, and goes on by itself', async () => {
    const { admin, publisher } = school;
    await publisher.publish('patient_2025-01');
    publisher.files.intercept = (request) => Boolean(request.socket.destroy());
    const download = await admin.queue(address('patient_2025-01'));
    await admin.until(download, { state: 'queued', error: expect.stringMatching(/^Cannot reach/) });
    publisher.files.reset();
    await admin.until(download, { state: 'done', error: null });
  });

  test('cancelling leaves nothing on the disk', async () => {
    const { admin } = school;
    await configure({ bytesPerSecond: 10_000 });
    const download = await admin.until(await admin.queue(address('algebra_en_2025-01')), isMoving);
    await admin.call('DELETE', `downloads/${download.id}`);
    await eventually(() => expect(readdirSync(join(admin.libraryFolder, '.incoming'))).toEqual([]));
    expect(await admin.archives('algebra_en')).toEqual([]);
  });

  test('a damaged archive with no metalink fails by its own checksum, is reported, and can be retried', async () => {
    const { admin, publisher } = school;
    const file = await writeEdition(school.folder, 'flawed_2025-01', { padding: 50_000 });
    const whole = readFileSync(file);
    writeFileSync(file, Buffer.from(whole).fill(0, 20_000, 20_100));
    const download = await admin.queue(publisher.files.url('flawed_2025-01.zim'));
    await admin.until(download, {
      state: 'failed',
      error: 'flawed_2025-01.zim is damaged: it does not match its checksum.',
    });
    expect(existsSync(inLibrary('flawed_2025-01'))).toBe(false);
    const { queue, health } = await admin.call('GET', 'overview');
    expect(queue.failed).toBe(1);
    expect(health.filter(({ problems }: any) => problems.length > 0).map(({ check }: any) => check)).toEqual([
      'downloads',
    ]);
    writeFileSync(file, whole);
    await admin.call('POST', `downloads/${download.id}/resume`);
    await admin.until(download, { state: 'done', error: null });
  });

  test("never overwrites someone's file, nor writes outside the library", async () => {
    const { admin } = school;
    writeFileSync(inLibrary('mine'), 'my own');
    const failed = await admin.until(await admin.queue(address('b_2025-01'), { name: 'mine' }), {
      state: 'failed',
    });
    expect(failed.error).toMatch(/another file named mine.zim/);
    expect(readFileSync(inLibrary('mine'), 'utf8')).toBe('my own');
    await admin.until(await admin.queue(address('b_2025-01'), { name: '../out' }), {
      state: 'done',
      name: '_out',
    });
    expect(existsSync(inLibrary('_out'))).toBe(true);
  });
});

describe('an upload', () => {
  test('goes on from its last part, and appears once verified', async () => {
    const { admin } = school;
    const bytes = readFileSync(await writeEdition(scratch, 'sent_2025-01', { padding: 5000 }));
    const begin = () =>
      admin.call('POST', 'uploads', { fileName: 'sent_2025-01.zim', sizeBytes: bytes.length });
    const { id } = await begin();
    await admin.call('PUT', `uploads/${id}?offset=0`, bytes.subarray(0, 3000));
    expect(await begin()).toMatchObject({ id, doneBytes: 3000, state: 'receiving' });
    expect(await admin.refusal('PUT', `uploads/${id}?offset=4000`, bytes.subarray(4000))).toMatch(/^409/);
    expect(await admin.archives('sent')).toEqual([]);
    await admin.call('PUT', `uploads/${id}?offset=3000`, bytes.subarray(3000));
    await admin.until({ id }, { state: 'done' });
    expect(readFileSync(inLibrary('sent_2025-01'))).toEqual(bytes);
  });

  test('of the wrong file is refused at once, and of a damaged one at its end', async () => {
    const [wrong, damaged] = [
      join(scratch, 'essay.zim'),
      await writeEdition(scratch, 'torn_2025-01', { padding: 50_000 }),
    ];
    writeFileSync(wrong, 'An essay. '.repeat(50));
    writeFileSync(damaged, readFileSync(damaged).fill(0, 20_000, 20_100));
    expect((await school.admin.run('upload', wrong)).stderr).toBe(
      'postil: essay.zim is not a ZIM archive.\n',
    );
    expect((await school.admin.run('upload', damaged)).stderr).toMatch(
      /failed: .*does not match its checksum/,
    );
    expect(await school.admin.archives('torn')).toEqual([]);
  });
});

describe('a half-copied file waits', () => {
  async function halves(name: string, folder: string) {
    const whole = readFileSync(await writeEdition(scratch, name, { padding: 50_000 }));
    const file = join(folder, `${name}.zim`);
    // Cut short; at its full size with its end still to come; and filled in out of order.
    const stages = [
      whole.subarray(0, 30_000),
      Buffer.from(whole).fill(0, whole.length - 20),
      Buffer.from(whole).fill(0, 20_000, 30_000),
    ];
    return { whole, file, stages };
  }

  test('on a watched stick, and is then copied once', async () => {
    const { admin } = school;
    const media = join(scratch, 'media');
    mkdirSync(join(media, 'teacher/STICK/kiwix'), { recursive: true });
    const { whole, file, stages } = await halves('stick_2025-01', join(media, 'teacher/STICK/kiwix'));
    const seen = async () => (await admin.call('GET', 'mirror/folders')).folders[0].files;
    await configure({ watchedFolders: [media] });
    for (const stage of stages) {
      writeFileSync(file, stage);
      expect(await seen()).toMatchObject([{ path: file, status: 'waiting' }]);
    }
    writeFileSync(file, whole);
    await configure({ watchedFolders: [media] });
    await eventually(async () => expect(await seen()).toMatchObject([{ status: 'present' }]));
    expect(readFileSync(inLibrary('stick_2025-01')).equals(whole)).toBe(true);
    await eventually(async () =>
      expect((await admin.call('GET', 'downloads')).downloads).toMatchObject([{ state: 'done' }]),
    );
    await admin.call('DELETE', 'editions/stick_2025-01');
    expect(await seen()).toMatchObject([{ status: 'declined' }]);
    expect(existsSync(file)).toBe(true);
  });

  test('in the library folder itself', async () => {
    const { admin } = school;
    const { whole, file, stages } = await halves('dropped_2025-01', admin.libraryFolder);
    writeFileSync(file, stages[1]!);
    await eventually(async () =>
      expect((await admin.server.call('GET', '/api/library')).problems).toContainEqual({
        file: 'dropped_2025-01.zim',
        reason: 'dropped_2025-01.zim is still being copied.',
      }),
    );
    writeFileSync(file, whole);
    await eventually(async () => expect(await admin.archives('dropped')).toHaveLength(1));
  });
});

test('a library.xml brings its files, addresses and names, or is served where it lies', async () => {
  const { admin } = school;
  const [near, far] = [
    await writeEdition(scratch, 'near_2025-01'),
    await writeEdition(scratch, 'far_2025-01'),
  ];
  const xml = `<library><book id="1" path="near_2025-01.zim"/><book id="2" path="lost.zim" url="${address('algebra_en_2025-01')}"/>
    <book id="3" path="C:\\Kiwix\\algebra_fr_2025-01.zim"/></library>`;
  const { items } = await admin.preview(xml, `folder=${scratch}`);
  expect(items.map(({ download }) => download?.source)).toEqual([
    near,
    address('algebra_en_2025-01'),
    address('algebra_fr_2025-01'),
  ]);
  writeFileSync(join(admin.libraryFolder, 'library.xml'), `<library><book id="4" path="${far}"/></library>`);
  await eventually(async () => expect(await admin.archives('far')).toHaveLength(1));
});

describeWithSharedData("Kiwix's own catalogue and metalink, moved to loopback", () => {
  test('the entries are sized, and a file of another size is refused by every mirror', async () => {
    const { admin, publisher, folder } = school;
    const moved = (name: string) =>
      readFileSync(sharedPath('catalog', name), 'utf8')
        .replace(/https?:\/\/[^"<]*\/(?=[^"</]*\.zim)/g, `${publisher.files.origin}/`)
        .replace(/<publisher>.*?<\/publisher>/gs, '');
    const [feed, metalink] = [
      moved('entries-wikipedia_en_all.xml'),
      moved('devdocs_en_go_2026-10.zim.meta4'),
    ];
    expect([...metalink.matchAll(/<url[^>]*>([^<]*)/g)].map(([, url]) => new URL(url!).origin)).toEqual(
      Array(4).fill(publisher.files.origin),
    );
    publisher.list(...feed.match(/<entry>.*?<\/entry>/gs)!);
    expect(await names('refresh=true&category=wikipedia&maxSize=60GB&tag=_details:yes')).toEqual([
      'wikipedia_en_all_nopic_2026-06',
    ]);
    expect((await admin.preview('wikipedia_en_all_maxi\nwikipedia_en_all')).items).toMatchObject([
      { download: { sizeBytes: 127_418_088_448, source: address('wikipedia_en_all_maxi_2026-08') } },
      {
        problem: expect.stringContaining(
          'wikipedia_en_all_maxi, wikipedia_en_all_mini, wikipedia_en_all_nopic',
        ),
      },
    ]);

    writeFileSync(join(folder, 'devdocs_en_go_2026-10.zim.meta4'), metalink);
    await writeEdition(folder, 'devdocs_en_go_2026-10');
    const failed = await admin.until(await admin.queue(address('devdocs_en_go_2026-10')), {
      state: 'failed',
    });
    expect(failed.error).toMatch(/has a file of another size/);
  });
});

describeWith('kiwix-tools', hasKiwixServe)("Kiwix's own tools", () => {
  test("kiwix-serve's catalogue and kiwix-manage's library.xml lead to the same download", async () => {
    const { admin, publisher, folder } = school;
    await publisher.publish('peer_en_2025-01', { pages: BOOK_PAGES });
    const [xml, source] = [join(scratch, 'peer.xml'), address('peer_en_2025-01')];
    execFileSync('kiwix-manage', [xml, 'add', join(folder, 'peer_en_2025-01.zim'), `--url=${source}`]);
    const peer = await startKiwixServe(['--library', xml]);
    try {
      const { id } = await admin.call('POST', 'catalogues', { url: peer.url });
      const previews = [
        await admin.preview('peer_en', `catalogue=${id}`),
        await admin.preview(readFileSync(xml)),
      ];
      for (const { items } of previews)
        expect(items).toMatchObject([{ status: 'new', download: { source } }]);
    } finally {
      await peer.stop();
    }
  });
});
