import '../testing/browser';
import { PIECE_BYTES } from '@postil/app-shell';
import { openDB } from 'idb';
import { refreshHandouts } from '../archives/handout-list';
import { PageCache } from '../archives/page-cache';
import { ReadingHistory } from '../history/reading-history';
import { refusal, server } from '../testing/browser';
import { archiveBytes, edition, enter, eventually, PAGE, serveLibrary, storedKeys } from '../testing/samples';
import { cancelTransfer, keepArchive, removeArchive } from '../transfers/actions';
import { runTransfer } from '../transfers/run-transfer';
import { browserFiles as files } from './browser-files';
import { indexedArchives, writeBookText } from './full-text/index-store';
import { keepHandout } from './handout-copies';
import { myArchives, myTransfers } from './stored-archives';
import { modelKey } from './stored-models';
import { sweep } from './sweep';

describe('the page cache', () => {
  const page = (size: number) => ({ path: 'Page', mimeType: 'text/html', bytes: new Uint8Array(size) });
  const has = (pages: PageCache, ...keys: string[]) =>
    Promise.all(keys.map(async (key) => !!(await pages.get(key))));

  test('drops what was read longest ago, and never what something keeps', async () => {
    const { pages } = await enter();
    const now = Date.now;
    let clock = 0;
    Date.now = () => ++clock;
    await pages.keep('list', [['kept', page(10)]]);
    await pages.keep('book', [['kept', page(10)]]);
    for (const key of ['first', 'second', 'third']) await pages.put(key, page(10));
    await pages.get('first');
    await pages.trim(20).finally(() => (Date.now = now));
    expect(await has(pages, 'first', 'second', 'third', 'kept')).toEqual([true, false, true, true]);
    await pages.release((group) => group === 'list');
    await pages.trim(0);
    expect(await pages.sizes()).toEqual({ readBytes: 0, keptBytes: 10 });
    await pages.release((group) => group === 'book');
    await pages.trim(0);
    expect(await has(pages, 'kept')).toEqual([false]);
  });

  test('keeps a group whole or not at all', async () => {
    const { pages } = await enter();
    const unstorable: any = { ...page(1), document: () => {} };
    await expect(
      pages.keep('book', [
        ['one', page(1)],
        ['two', unstorable],
      ]),
    ).rejects.toThrow();
    expect([await has(pages, 'one'), await pages.keptGroups()]).toEqual([[false], new Set()]);
  });

  test('of version 1 keeps its pages and loses its copies of the last article', async () => {
    const keys = ['edition/Honey', 'last-article', 'last-styles', 'last-excerpt'];
    await openDB('postil:pages:released', 1, {
      upgrade(database) {
        const [resources, usage] = [
          database.createObjectStore('resources'),
          database.createObjectStore('usage', { keyPath: 'key' }),
        ];
        for (const key of keys)
          void Promise.all([resources.put(page(10), key), usage.put({ key, size: 10, usedAt: 0 })]);
      },
    }).then((database) => database.close());
    const pages = new PageCache('released');
    expect(await has(pages, ...keys)).toEqual([true, false, false, false]);
    expect(await pages.sizes()).toEqual({ readBytes: 10, keptBytes: 0 });
  });
});

describe('reading history', () => {
  const visit = (path: string, position = 0) => ({ ...PAGE, archive: 'bees', path, title: path, position });
  const paths = (history: ReadingHistory) => history.visits().map(({ path }) => path);
  const echo = ({ body }) => ({ visits: body.visits, mark: 1 });

  test('has each page once, newest first, and sends later what it could not send', async () => {
    const { history } = await enter();
    for (const each of [visit('Honey'), visit('Wax'), visit('Honey', 50)]) await history.note(each);
    server.isDown = true;
    await history.sync();
    expect(history.visits()).toEqual([visit('Honey', 50), visit('Wax')]);
    server.isDown = false;
    const sent: number[] = [];
    server.routes['POST api/history'] = (exchange) => (
      sent.push(exchange.body.visits.length),
      echo(exchange)
    );
    await history.sync();
    await history.sync();
    expect(sent).toEqual([2, 0]);
  });

  test('keeps a page that was read while a report was out', async () => {
    const { history } = await enter();
    await history.note(visit('Honey'));
    server.routes['POST api/history'] = (exchange) => history.note(visit('Wax')).then(() => echo(exchange));
    await history.sync();
    expect(paths(history)).toEqual(['Wax', 'Honey']);
  });

  test('that is cleared with no server does not come back from it', async () => {
    const { history } = await enter();
    let visits = [visit('Honey')];
    server.routes['POST api/history'] = () => ({ visits, mark: 1 });
    server.routes['DELETE api/history'] = () => void (visits = []);
    await history.catchUp();
    expect(history.elsewhere.get()).toEqual(visit('Honey'));
    server.isDown = true;
    await history.clear();
    await history.sync();
    server.isDown = false;
    await history.sync();
    expect([visits, paths(history), history.elsewhere.get()]).toEqual([[], [], undefined]);
  });

  test('mends a title that the server would refuse for ever', async () => {
    const { history } = await enter();
    await history.note({ ...visit('Honey'), title: `\0${'🍯'.repeat(200)}` });
    expect(history.visits()[0].title).toBe(`\uFFFD${'🍯'.repeat(149)}\uFFFD`);
  });
});

describe('transfers', () => {
  const ROUTE = 'GET download/bees.zim';
  const BEES = edition('bees');
  let bytes: Uint8Array;
  let starts: number[];
  beforeAll(async () => void (bytes = await archiveBytes(PIECE_BYTES + 1000)));
  beforeEach(() => void (starts = []));

  /** With `cut`, the connection drops after the first piece, once that resolves. */
  const file =
    (content: Uint8Array, etag = '"one"', cut?: () => Promise<unknown>) =>
    async ({ request: { headers }, response }) => {
      const start = headers['if-range'] === etag ? Number(/\d+/.exec(headers.range)) : 0;
      starts.push(start);
      const range = start > 0 && {
        'Content-Range': `bytes ${start}-${content.length - 1}/${content.length}`,
      };
      response.writeHead(range ? 206 : 200, {
        ETag: etag,
        'Content-Length': content.length - start,
        ...range,
      });
      if (!cut) return response.end(content.subarray(start));
      response.write(content.subarray(0, PIECE_BYTES + 10));
      return cut().then(() => response.destroy());
    };
  const run = ({ api }) =>
    runTransfer({ transfer: myTransfers()[0], api, signal: new AbortController().signal, report() {} });

  async function halfDownloaded() {
    const profile = await enter();
    const key = await keepArchive(BEES);
    server.routes[ROUTE] = file(bytes, '"one"', () =>
      eventually(async () => expect(await files.size(key)).toBe(PIECE_BYTES)),
    );
    await expect(run(profile)).rejects.toThrow('cannot be reached');
    return { profile, key };
  }

  test.each([
    ['goes on from its stored bytes', '"one"', PIECE_BYTES],
    ['starts over if the file has changed', '"two"', 0],
  ])('a download that was cut off %s', async (_how, etag, start) => {
    const { profile, key } = await halfDownloaded();
    server.routes[ROUTE] = file(bytes, etag);
    await run(profile);
    expect([starts, myTransfers(), myArchives()]).toMatchObject([
      [0, start],
      [],
      [{ key, summary: { title: 'Bees' } }],
    ]);
    expect(Buffer.compare(await files.read(key, 0, bytes.length), bytes)).toBe(0);
  });

  test('a Wi-Fi sign-in page or a refusal costs no stored byte, and cancelling frees them all', async () => {
    const { profile, key } = await halfDownloaded();
    server.routes[ROUTE] = ({ response }) =>
      response.writeHead(200, { 'Content-Type': 'text/html' }).end('Sign in');
    await expect(run(profile)).rejects.toThrow('cannot be reached');
    server.routes[ROUTE] = refusal(403, 'Not for you.');
    await expect(run(profile)).rejects.toThrow('Not for you.');
    await sweep();
    expect(await files.size(key)).toBe(PIECE_BYTES);
    await cancelTransfer(profile.api, myTransfers()[0]);
    expect(await files.keys()).toEqual([]);
  });

  test('a damaged archive is not added, and its bytes are not resumed from', async () => {
    const profile = await enter();
    await keepArchive(BEES);
    server.routes[ROUTE] = file(bytes.map((byte, at) => (at === PIECE_BYTES ? ~byte : byte)));
    await expect(run(profile)).rejects.toThrow(/checksum/i);
    expect([myArchives(), await files.keys()]).toEqual([[], []]);
  });

  test('two people share one copy, which goes with the last of them', async () => {
    const ada = await enter();
    const key = await keepArchive(BEES);
    server.routes[ROUTE] = file(bytes);
    await run(ada);
    const [archive] = myArchives();
    const ben = await enter();
    expect(myArchives()).toEqual([]);
    expect([await keepArchive(archive.summary), myTransfers()]).toEqual([key, []]);
    await removeArchive(ben, archive);
    expect([myArchives(), await files.keys()]).toEqual([[], [key]]);
    await removeArchive(await enter(ada.account), archive);
    expect([await storedKeys(), await files.keys()]).toEqual([[], []]);
  });

  test('a handout is fetched once, and leaves the device when its reader loses it', async () => {
    const profile = await enter();
    const handout: any = { id: 'sheet', archive: BEES };
    await serveLibrary([], [handout]);
    await Promise.all([keepHandout(handout), keepHandout(handout)]);
    server.routes['GET api/layers/sheet/handout'] = file(bytes);
    await run(profile);
    expect([myTransfers(), myArchives()]).toMatchObject([[], [{ summary: { handoutId: 'sheet' } }]]);
    server.routes['GET api/handouts'] = () => ({ handouts: [] });
    await refreshHandouts();
    expect([await storedKeys(), await files.keys()]).toEqual([[], []]);
  });

  test('a sweep deletes the bytes and indexes that a power cut left, and no model', async () => {
    const model = modelKey('small');
    for (const key of ['left', model]) await files.append(key, 0, new Uint8Array(1));
    await writeBookText('left', 0, new Uint8Array(1));
    await sweep();
    expect([await files.keys(), await indexedArchives()]).toEqual([[model], []]);
    await files.remove(model);
  });
});
