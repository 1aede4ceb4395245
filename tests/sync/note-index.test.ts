import { createHash, randomBytes } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { jest } from '@jest/globals';
import { pageOf, Sidecar } from '@postil/annotations';
import { runPostil } from '../support/programs';
import { startServer, type TestServer, type TestUser } from '../support/server';
import { describeWithRedis, startRedis } from '../support/services';
import { query } from '../support/sql';
import { eventually } from '../support/wait';
import { closeReplicas, Replica, target, WORK } from '../sync-client/replica';
import { logRows } from './school';

const SEEDS = (process.env.POSTIL_INDEX_SEEDS ?? '1').split(',');
const QUICK = { POSTIL_COMPACT_AFTER_SECONDS: '1' };
const folder = mkdtempSync(join(tmpdir(), 'postil-index-'));
afterEach(closeReplicas);
afterAll(() => rmSync(folder, { recursive: true }));

const on = (path: string) => ({ ...target, path });

/** Follows a layer's changes over HTTP, as any program may. */
function follower(server: () => TestServer, layerId: string, user: TestUser) {
  let [epoch, after, notes] = ['', 0, {}];
  return async () => {
    for (;;) {
      const reply = await server().call(
        'GET',
        `/api/layers/${layerId}/index/changes?${new URLSearchParams({ epoch, after: `${after}` })}`,
        user,
      );
      if (reply.after === 0) notes = {};
      for (const { sidecar, id, annotation } of reply.items) notes[`${sidecar}/${id}`] = annotation;
      [epoch, after] = [reply.epoch, reply.upTo];
      if (reply.isComplete) return JSON.parse(JSON.stringify(notes));
    }
  };
}

const onDevice = async (device: Replica) =>
  Object.fromEntries(
    (await device.rows('notes', ':others')).map((note) => [`${note.sidecar}/${note.id}`, note.annotation]),
  );

/** What the sidecars hold, worked out with no index. */
async function inSidecars(url: string, layerId: string, seesHidden: boolean) {
  const rows = await logRows(url, layerId);
  const hidden = await query(url, 'SELECT * FROM hidden_annotations WHERE layer_id = $1', [layerId]);
  const notes = [...new Set(rows.map(({ sidecar }) => sidecar))].flatMap((name) =>
    Sidecar.load(rows.filter(({ sidecar }) => sidecar === name).map(({ data }) => data))
      .all()
      .filter(
        ({ id, deleted }) =>
          !deleted &&
          (seesHidden || !hidden.some((each) => each.sidecar === name && each.annotation_id === id)),
      )
      .map((annotation) => [`${name}/${annotation.id}`, annotation]),
  );
  return JSON.parse(JSON.stringify(Object.fromEntries(notes)));
}

async function equalsTheSidecars(servers: TestServer[], seed: string) {
  let drawn = 0;
  const pick = <T>(choices: T[]): T =>
    choices[createHash('sha256').update(`${seed}/${drawn++}`).digest().readUInt32BE() % choices.length];
  const [main] = servers;
  const { url } = main.postgres;
  const [owner, reader, ...authors] = await Promise.all([0, 1, 2, 3].map(() => main.register()));
  const layerId = await main.createGroup(owner, [reader, ...authors], WORK);
  const open = async (user: TestUser, at: number) =>
    (await Replica.open(servers[at % servers.length].url, user)).sync();
  const [moderator, classmate, ...writers] = await Promise.all([owner, reader, ...authors].map(open));
  const feeds = [owner, reader].map((user) => follower(() => pick(servers), layerId, user));
  const manage = (method: string, path: string) =>
    main.call(method, `/api/layers/${layerId}/${path}`, owner, method === 'POST' ? {} : undefined);
  const backup = join(folder, `${layerId}.backup`);
  const postil = async (command: string) =>
    expect(await runPostil([command, backup], { env: { DATABASE_URL: url } })).toMatchObject({ code: 0 });

  async function edit() {
    const writer = pick(writers);
    const { own } = writer.layer(layerId);
    const id = pick([...own.ids()]);
    const place = on(pick(['Page', 'A/Page.html', 'Other', 'x\0'.repeat(2000)]));
    const add = () => own.add({ kind: 'highlight', target: place, note: `n${drawn}` });
    const hiding = `hidden/${writer.user.id}/${id}`;
    if (!id) return add();
    await pick<() => unknown>([
      add,
      add,
      () => own.add({ kind: 'link', target: place, linkTo: on('Far'), note: 'nul \0' }, `\0${drawn}`),
      () => own.add({ kind: 'reply', target: place, replyTo: { sidecar: writer.user.id, id } }),
      () => own.noteText(id)?.insert(0, `${drawn} `),
      () => own.change(id, { deleted: pick([true, false]) }),
      () => own.change(id, { reattached: place }),
      () => writer.layer(layerId).purge(writer.user.id, [id]),
      () => id.includes('\0') || manage(pick(['PUT', 'PUT', 'DELETE']), hiding),
      () => pick(feeds)(),
    ])();
  }
  const troubles = {
    compaction: () =>
      eventually(async () =>
        expect((await logRows(url, layerId)).length).toBeLessThanOrEqual(writers.length),
      ),
    async erasing() {
      const { id } = pick(authors);
      await manage('DELETE', `sidecars/${id}`);
      if (pick([true, false])) await check();
      await manage('POST', `sidecars/${id}/reopen`);
    },
    restore: () => postil('restore'),
    kill: () => pick(servers).restart(),
    drop: () => query(url, 'DROP SCHEMA IF EXISTS public_note_index CASCADE'),
  };
  async function check() {
    await eventually(async () => {
      for (const [at, device] of [moderator, classmate].entries()) {
        const expected = await inSidecars(url, layerId, device === moderator);
        expect(await feeds[at]()).toEqual(expected);
        expect(JSON.parse(JSON.stringify(await onDevice(device)))).toEqual(expected);
        const counts = await device.workspace.others.counts(device.layer(layerId));
        const served = await device.engine.notes.counts(device.layer(layerId));
        const byPage = (pages) =>
          Object.fromEntries(
            pages
              .filter(({ authors }) => Object.keys(authors).length > 0)
              .map(({ page, authors }) => [page, authors]),
          );
        expect(byPage(counts)).toEqual(byPage(served));
      }
    });
  }

  for (let step = 0; step < 10; step++) await edit();
  await postil('backup');
  const order = Object.values(troubles).map((trouble) => ({ trouble, rank: pick([...Array(100).keys()]) }));
  for (const { trouble } of order.sort((a, b) => a.rank - b.rank)) {
    for (let step = 0; step < 15; step++) await edit();
    await trouble();
    for (let step = 0; step < 5; step++) await edit();
    await Promise.all(writers.map((writer) => writer.sync()));
    await check();
  }
  expect(Object.keys(await feeds[1]()).length).toBeGreaterThan(5);
}

describe('in one process', () => {
  let server: TestServer;
  beforeAll(async () => (server = await startServer({ env: QUICK })));
  afterAll(() => server.stop());

  async function group() {
    const [owner, author, reader] = await Promise.all([0, 1, 2].map(() => server.register()));
    const layerId = await server.createGroup(owner, [author, reader], WORK);
    const device = await (await Replica.open(server.url, author)).sync();
    const read = (user: TestUser, path: string) =>
      server.call('GET', `/api/layers/${layerId}/index/${path}`, user);
    return { owner, author, reader, layerId, device, own: device.layer(layerId).own, read };
  }
  const words = ({ items }) => items.map(({ annotation }) => annotation?.note).sort();

  test.each(SEEDS)('the index equals the sidecars after any mix of edits and troubles (seed %s)', (seed) =>
    equalsTheSidecars([server], seed),
  );

  test('a hidden note’s words reach only moderators, and a binned one’s nobody', async () => {
    const { owner, author, reader, layerId, device, own, read } = await group();
    const rude = own.add({ kind: 'highlight', target, note: 'rude' });
    own.add({ kind: 'highlight', target, note: 'binned', deleted: true });
    await device.sync();
    const classmate = await (await Replica.open(server.url, reader)).sync();
    await eventually(() => expect(classmate.notes()).toEqual(['rude']));
    await server.call('PUT', `/api/layers/${layerId}/hidden/${author.id}/${rude}`, owner);

    for (const path of ['changes', `notes?page=${pageOf(target)}`, `notes?author=${author.id}`, 'counts']) {
      expect(JSON.stringify(await read(reader, path))).not.toMatch(/rude|binned/);
      expect(JSON.stringify(await read(owner, path)).match(/rude|binned/g)).toEqual(['rude']);
    }
    await eventually(async () => expect([classmate.notes(), await onDevice(classmate)]).toEqual([[], {}]));
    expect(device.notes()).toEqual(['rude']);
  });

  test('erased notes leave a device that is not reading their book, and one odd note stops no other', async () => {
    const { owner, author, reader, layerId, device, own } = await group();
    const [sidecar, id] = [0, 1].map(() => randomBytes(750).toString('hex'));
    own.add({ kind: 'reply', target, replyTo: { sidecar, id }, note: 'odd' });
    own.add({ kind: 'highlight', target, note: 'plain' });
    await device.sync();
    const classmate = await Replica.open(server.url, reader);
    classmate.engine.start();
    await eventually(() =>
      expect([classmate.engine.isInStep, classmate.notes()]).toEqual([true, ['odd', 'plain']]),
    );
    await server.call('DELETE', `/api/layers/${layerId}/sidecars/${author.id}`, owner);
    await classmate.engine.refresh();
    await eventually(async () => expect(await onDevice(classmate)).toEqual({}));
  });

  test('a page has its notes of every edition, links to it, and the whole of a thread that moved to it', async () => {
    const { author, reader, device, own, read } = await group();
    own.add({ kind: 'highlight', target: on('A/Page.html'), note: 'older edition' });
    own.add({ kind: 'link', target: on('Other'), linkTo: target, note: 'link' });
    own.add({ kind: 'highlight', target: on('Other'), note: 'elsewhere' });
    const id = own.add({ kind: 'highlight', target: on('First'), reattached: target, note: 'moved' });
    own.add({ kind: 'reply', target: on('Second'), replyTo: { sidecar: author.id, id }, note: 'reply' });
    await device.sync();
    const expected = ['link', 'moved', 'older edition', 'reply'];
    expect(words(await read(reader, `notes?page=${pageOf(target)}`))).toEqual(expected);
    const classmate = await (await Replica.open(server.url, reader)).sync();
    await eventually(() => expect(classmate.engine.isInStep).toBe(true));
    const offline = await classmate.reopen();
    await offline.workspace.others.loaded();
    expect(offline.notes()).toEqual(expected);
    expect(Object.keys(await onDevice(offline))).toHaveLength(5);
  });

  test('a new device gets the open page first, and resumes the rest where it stopped', async () => {
    const { reader, layerId, device, own } = await group();
    own.doc.transact(() => {
      for (let at = 0; at < 1000; at++) own.add({ kind: 'page-note', target: on(`Chapter ${at % 50}`) });
      own.add({ kind: 'page-note', target, note: 'here' });
    });
    await (await device.sync()).close();
    const asked: string[] = [];
    const realFetch = fetch;
    const spy = jest.spyOn(globalThis, 'fetch').mockImplementation((address, init) => {
      const after = /index\/changes.*after=(\d+)/.exec(String(address))?.[1];
      if (after) asked.push(after);
      return after && asked.length === 2 ? new Promise(() => {}) : realFetch(address, init);
    });
    try {
      const first = await (await Replica.open(server.url, reader)).sync();
      await eventually(() => expect([first.notes(), asked]).toEqual([['here'], ['0', '400']]));
      expect([first.engine.isInStep, first.workspace.others.progressOf({ key: layerId }).isComplete]).toEqual(
        [false, false],
      );
      const second = await (await first.reopen()).sync();
      await eventually(() => expect(second.engine.isInStep).toBe(true));
      expect(asked.slice(2, 4)).toEqual(['400', '800']);
      expect([Object.keys(await onDevice(second)).length, second.workspace.entries().length]).toEqual([
        1001, 1,
      ]);
    } finally {
      spy.mockRestore();
    }
  });

  test('words that were erased or purged leave the index with nobody reading, and backups leave it out', async () => {
    const { owner, author, reader, layerId, device, own, read } = await group();
    const purged = own.add({ kind: 'highlight', target, note: 'first secret' });
    own.add({ kind: 'highlight', target, note: 'second secret' });
    await device.sync();
    expect(words(await read(reader, 'changes'))).toHaveLength(2);
    const secrets = async () =>
      (
        await query(
          server.postgres.url,
          `SELECT FROM public_note_index.notes WHERE annotation LIKE '%secret%'`,
        )
      ).length;
    device.engine.stop();
    device.layer(layerId).purge(author.id, [purged]);
    await device.sync();
    await device.close();
    await eventually(async () => expect(await secrets()).toBe(1));
    const file = join(folder, 'without-index');
    await runPostil(['backup', file], { env: { DATABASE_URL: server.postgres.url } });
    expect(gunzipSync(readFileSync(file)).toString()).not.toContain('"note":"second secret"');
    await server.call('DELETE', `/api/layers/${layerId}/sidecars/${author.id}`, owner);
    await eventually(async () => expect(await secrets()).toBe(0));
  });
});

describeWithRedis('in a cluster', () => {
  const started: { stop(): Promise<unknown> }[] = [];
  afterAll(async () => {
    for (const each of started.reverse()) await each.stop();
  });

  test(
    'the index equals the sidecars, with two processes at it',
    async () => {
      const redis = await startRedis();
      started.push(redis);
      const env = { ...QUICK, REDIS_URL: redis.url };
      const first = await startServer({ env });
      started.push(first);
      const second = await startServer({ env: { ...env, DATABASE_URL: first.postgres.url } });
      started.push(second);
      for (const seed of SEEDS) await equalsTheSidecars([first, second], `cluster ${seed}`);
    },
    120_000 * SEEDS.length,
  );
});
