import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { encodeMessage } from '@postil/sync-protocol';
import * as Y from 'yjs';
import { BOOK } from '../support/archives';
import { PASSWORD } from '../support/server';
import { note, SyncSocket } from '../support/sync';
import { assertAnswer, type Case, type Site, WORK } from './site';

const bulk = (bytes: number, doc?: Y.Doc) => note(randomBytes(4).toString('hex'), new Uint8Array(bytes), doc);

/** An update whose message is exactly this long. */
function messageOf(bytes: number) {
  const doc = () => Object.assign(new Y.Doc(), { clientID: 1 });
  const overhead = encodeMessage({ type: 'update', update: bulk(bytes, doc()) }).length - bytes;
  return bulk(bytes - overhead, doc());
}

/** Copies a row so many times. `changes` is a JSON object in SQL, in which `n` counts the copies. */
const copyRow = ({ sql }: Site, table: string, where: string, count: number, changes: string) =>
  sql(`INSERT INTO ${table} SELECT (jsonb_populate_record(one, ${changes})).*
       FROM (SELECT one FROM ${table} one WHERE ${where} LIMIT 1) found, generate_series(1, ${count}) n`);

async function fill(socket: SyncSocket, megabytes: number) {
  const doc = new Y.Doc();
  for (let sent = 0; sent < megabytes; sent++) await socket.write(bulk(999_900, doc)).confirmed();
}

export const REQUEST_CASES: Case[] = [
  {
    name: 'A sync message of 32 MB, and a byte more',
    async run({ group }, user) {
      const place = (await group(user)).at(user);
      assert.equal(await new SyncSocket(place).write(messageOf(32e6 + 1)).flush(), 4413);
      assert.equal(await new SyncSocket(place).write(messageOf(32e6)).flush(), 'confirmed');
    },
  },
  {
    name: 'Twenty sockets that each send 30 MB at once',
    slow: true,
    async run({ group }, user) {
      const [update, layers] = [bulk(30e6), await Promise.all(Array.from({ length: 20 }, () => group(user)))];
      await Promise.all(layers.map((layer) => new SyncSocket(layer.at(user)).write(update).confirmed()));
    },
  },
  {
    name: 'A sidecar of 100 MB and an account of 1 GB, and a megabyte more',
    slow: true,
    async run({ group }, user) {
      const open = async () => new SyncSocket((await group(user)).at(user));
      const assertFull = async (socket: SyncSocket, reason: RegExp) => {
        assert.equal(await socket.write(bulk(1e6)).flush(), 4413);
        assert.match((await socket.closed).reason, reason);
      };
      const first = await open();
      await fill(first, 100);
      await assertFull(first, /one layer can hold/);
      for (let layers = 1; layers < 10; layers++) await fill(await open(), 100);
      await assertFull(await open(), /1000 MB/);
    },
  },
  {
    name: '500 sockets, and one more',
    async run({ group }, user) {
      const place = (await group(user)).at(user);
      await Promise.all(Array.from({ length: 500 }, () => new SyncSocket(place).confirmed()));
      assert.equal(await new SyncSocket(place).flush(), 1013);
    },
  },
  {
    name: 'A burst of 15,000 sync messages, and of twice that',
    slow: true,
    async run({ group }, user) {
      const place = (await group(user)).at(user);
      const burst = (count: number) => {
        const socket = new SyncSocket(place);
        for (let sent = 1; sent < count; sent++) socket.send({ type: 'watch' });
        return socket.flush();
      };
      assert.deepEqual([await burst(15_000), await burst(30_000)], ['confirmed', 1013]);
    },
  },
  {
    name: '5,000 layers, and one more',
    async run(site, as) {
      const { id } = await site.group(as);
      await copyRow(site, 'layers', `id = '${id}'`, 4998, `jsonb_build_object('id', '${id}-' || n)`);
      await copyRow(
        site,
        'memberships',
        `layer_id = '${id}'`,
        4998,
        `jsonb_build_object('layer_id', '${id}-' || n)`,
      );
      const create = () =>
        site.server.request('POST', '/api/layers', { as, body: { work: WORK, title: 'More' } });
      assertAnswer(await create(), 201);
      assertAnswer(await create(), 409, /5,?000/);
    },
  },
  {
    name: '5,000 members, and one more',
    async run(site, user) {
      const { server } = site;
      const { id } = await site.group(user);
      const name = `'${user.id}-' || n`;
      await copyRow(
        site,
        'users',
        `id = '${user.id}'`,
        4998,
        `jsonb_build_object('id', ${name}, 'username_key', ${name})`,
      );
      await copyRow(
        site,
        'memberships',
        `layer_id = '${id}'`,
        4998,
        `jsonb_build_object('user_id', ${name}, 'role', 'editor')`,
      );
      const accept = async () =>
        server.request('POST', `/api/invites/${await server.invite(id, user)}/accept`, {
          as: await server.register(),
          body: {},
        });
      assertAnswer(await accept(), 200);
      assertAnswer(await accept(), 409, /full/);
    },
  },
  {
    name: '5,000 invitations and a year’s life, and one more and an hour more',
    async run(site, as) {
      const { id } = await site.group(as);
      const invite = (expiresInHours?: number) =>
        site.server.request('POST', `/api/layers/${id}/invites`, {
          as,
          body: { role: 'editor', expiresInHours },
        });
      assertAnswer(await invite(366 * 24 + 1), 400, /a year/);
      assertAnswer(await invite(366 * 24), 201);
      await copyRow(
        site,
        'invitations',
        `layer_id = '${id}'`,
        4998,
        `jsonb_build_object('code', '${id}-' || n)`,
      );
      assertAnswer(await invite(), 201);
      assertAnswer(await invite(), 409, /invitations/);
    },
  },
  {
    name: '20 packs and 20 GB of them, and more of each',
    slow: true,
    async run(site, as) {
      const order = (topic: string) =>
        site.server.request('POST', '/api/zim/download-filtered', {
          as,
          body: { source: BOOK.name, budget: '1MB', topics: [topic], depth: 0 },
        });
      const { id } = assertAnswer(await order('River'), 202);
      const name = `'${id}-' || n`;
      await copyRow(
        site,
        'packs',
        `id = '${id}'`,
        18,
        `jsonb_build_object('id', ${name}, 'key', ${name}, 'state', 'failed', 'size_bytes', 0)`,
      );
      await copyRow(site, 'pack_holders', `pack_id = '${id}'`, 18, `jsonb_build_object('pack_id', ${name})`);
      const hold = (bytes: number) =>
        site.sql('UPDATE packs SET size_bytes = $2 WHERE id = $1', [`${id}-1`, bytes]);
      await hold(20e9);
      assertAnswer(await order('Estuary'), 413, /of your 20 GB/);
      await hold(20e9 - 1e6);
      assertAnswer(await order('Estuary'), 202);
      assertAnswer(await order('Delta'), 413, /20 packs/);
    },
  },
  {
    name: '1,000 devices, and one more',
    async run(site, user) {
      const name = `'${user.id}-' || n`;
      await copyRow(
        site,
        'tokens',
        `user_id = '${user.id}'`,
        998,
        `jsonb_build_object('id', ${name}, 'hash', ${name}, 'created_at', now())`,
      );
      for (const status of [200, 401]) {
        await site.server.login(user.username);
        assertAnswer(await site.server.request('GET', '/api/layers', { as: user }), status);
      }
    },
  },
  {
    name: 'A JSON request, a title, a work, a username and a password at their longest, and one more',
    async run({ server }, as) {
      const create = (body: object | Buffer) => server.request('POST', '/api/layers', { as, body });
      const register = (username: string, password: string) =>
        server.request('POST', '/api/auth/register', { body: { username, password } });
      const name = (length: number) => randomBytes(length).toString('hex').slice(0, length);
      for (const [more, refusal] of [
        [1, 400],
        [0, 201],
      ]) {
        const json = JSON.stringify({ work: WORK, title: 'Padded' }).padEnd(1e6 + more);
        assertAnswer(await create(Buffer.from(json)), more ? 413 : 201);
        const nested = JSON.parse(`${'['.repeat(100 + more)}${']'.repeat(100 + more)}`);
        for (const other of [Array(99_996 + more).fill(0), nested])
          assertAnswer(await create({ work: WORK, title: 'Full', other }), more ? 413 : 201);
        assertAnswer(await create({ work: WORK, title: 'x'.repeat(200 + more) }), refusal);
        assertAnswer(await create({ work: 'x'.repeat(500 + more), title: 'Long' }), refusal);
        assertAnswer(await register(name(64 + more), PASSWORD), refusal);
        assertAnswer(await register(name(12), 'x'.repeat(1000 + more)), refusal);
        assertAnswer(await register(name(12), 'x'.repeat(8 - more)), refusal);
      }
    },
  },
];
