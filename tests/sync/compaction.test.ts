import fc from 'fast-check';
import { setTimeout as pause } from 'node:timers/promises';
import * as Y from 'yjs';
import { type TestUser } from '../support/server';
import { closeClients, edit, Followed, note, storedNotes, SyncSocket } from '../support/sync';
import { eventually } from '../support/wait';
import { THROWS_WHEN_APPLIED } from './bad-updates';
import { useServer } from './one-server';
import { query } from '../support/sql';
import { logRows, metric } from './school';

const { server, group, people } = useServer({ POSTIL_COMPACT_AFTER_SECONDS: '1' });
const rowsOf = (layer: { id: string }) => logRows(server().postgres.url, layer.id);
const sql = (text: string, ...values: unknown[]) => query(server().postgres.url, text, values);
let ada: TestUser, bob: TestUser;

beforeAll(async () => ([ada, bob] = await people(2)));
afterEach(closeClients);

test('purged text leaves the database from a small, quiet sidecar, beside one that cannot be compacted', async () => {
  const layer = await group(ada, bob);
  await THROWS_WHEN_APPLIED.reduce(
    (sender, update) => sender.write(update),
    new SyncSocket(layer.at(bob)),
  ).confirmed();
  const [doc, offline] = [new Y.Doc(), new Y.Doc()];
  const secret = note('diary', new Y.Text('my secret '.repeat(50)), doc);
  Y.applyUpdate(offline, secret);
  const socket = await new SyncSocket(layer.at(ada))
    .write(secret)
    .write(note('kept', 1, doc))
    .confirmed();
  const stored = async () => Buffer.concat((await rowsOf(layer)).map(({ data }) => data)).toString();
  expect(await stored()).toContain('my secret');

  await socket.write(edit((notes) => notes.delete('diary'), doc)).confirmed();
  await eventually(async () => expect(await stored()).not.toContain('secret'));
  // It names no deletion itself: it was typed into the note by a device that had not heard of the purge.
  await socket.write(edit((notes) => notes.get('diary').insert(3, 'late secret'), offline)).confirmed();
  await eventually(async () => expect(await stored()).not.toContain('secret'));

  const rows = await rowsOf(layer);
  expect(rows.map(({ sidecar }) => sidecar)).toEqual([bob.id, bob.id, ada.id]);
  expect(await storedNotes(layer.at(ada))).toEqual({ kept: 1 });
  expect(
    await sql('SELECT bytes::int FROM sidecar_usage WHERE layer_id = $1 AND user_id = $2', layer.id, ada.id),
  ).toEqual([{ bytes: rows[2].data.length }]);
  expect(await metric(server().url, 'compactions_total{outcome="failed"}')).toBe(1);
});

test('a sidecar that is never quiet is compacted under its writer and its follower', async () => {
  const layer = await group(ada, bob);
  const doc = new Y.Doc();
  const writer = new SyncSocket(layer.at(ada));
  const followed = new Followed();
  let written = 0;
  do {
    for (let burst = 0; burst < 50; burst++) writer.write(note(`k${written++}`, 1, doc));
    await writer.confirmed();
    const visit = await new SyncSocket(layer.at(bob)).follow(followed.cursor).confirmed();
    for (const message of visit.all('changes')) followed.apply(message);
    visit.destroy();
    expect(followed.get(ada.id)!.getMap('notes').size).toBe(written);
    await pause(20);
  } while ((await rowsOf(layer)).length > written - 1000);
  expect(await storedNotes(layer.at(ada))).toEqual(doc.getMap('notes').toJSON());
});

test('property: however writes, followers and the two halves of compactions interleave, nothing is lost', async () => {
  const sidecar = fc.constantFrom(ada.id, 'commons');
  const step = fc.oneof(
    { weight: 3, arbitrary: fc.record({ write: sidecar }) },
    { weight: 2, arbitrary: fc.record({ read: sidecar }) },
    { weight: 2, arbitrary: fc.record({ swap: fc.nat() }) },
    fc.record({ follow: fc.nat(1) }),
  );
  const outcomes = new Set<boolean>();
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 15, maxLength: 25 }), async (steps) => {
      const layer = await group(ada, bob);
      const writers = new Map([ada.id, 'commons'].map((id) => [id, new SyncSocket(layer.at(ada, id))]));
      const written: Record<string, Record<string, boolean>> = { [ada.id]: {}, commons: {} };
      const followers = [new Followed(), new Followed(), new Followed()];
      const merges: unknown[][] = [];
      const ending = [{ follow: 0 }, { follow: 1 }, { follow: 2 }];
      for (const [at, { write, read, swap, follow }] of [...(steps as any[]), ...ending].entries()) {
        if (write) {
          await writers
            .get(write)!
            .write(note(`k${at}`))
            .confirmed();
          written[write][`k${at}`] = true;
        } else if (read) {
          const rows = await sql(
            'SELECT epoch, seq, data FROM sidecar_updates, instance WHERE layer_id = $1 AND sidecar = $2 ORDER BY seq',
            layer.id,
            read,
          );
          if (rows.length === 0) continue;
          const merged = Buffer.from(Y.mergeUpdates(rows.map(({ data }) => data)));
          merges.push([rows[0].epoch, layer.id, read, rows.at(-1).seq, rows.length, merged]);
        } else if (follow !== undefined) {
          const visit = await new SyncSocket(layer.at(bob)).follow(followers[follow].cursor).confirmed();
          for (const message of visit.all('changes')) followers[follow].apply(message);
          for (const id of writers.keys()) expect(followers[follow].notes(id)).toEqual(written[id]);
        } else if (merges.length > 0) {
          const [{ done }] = await sql(
            'SELECT replace_sidecar_updates($1, $2, $3, $4, $5, $6) AS done',
            ...merges[swap % merges.length],
          );
          outcomes.add(done);
        }
      }
      closeClients();
    }),
    { seed: 3, numRuns: 12 },
  );
  expect(outcomes).toEqual(new Set([true, false]));
});
