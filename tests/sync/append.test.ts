import fc from 'fast-check';
import { randomUUID } from 'node:crypto';
import pg from 'pg';
import { withConnection } from '../../libs/server/platform/src/database/connect';
import { migrateDatabase } from '../../libs/server/platform/src/database/migrations';
import { appendWrites, type Write } from '../../libs/server/sync/src/log/append';
import { readShortPages } from '../../libs/server/sync/src/log/short-pages';
import { startPostgres, type TestPostgres } from '../support/services';

const QUOTAS = { storageBytesPerUser: 600, sidecarBytes: 300 };
let postgres: TestPostgres;
let pool: pg.Pool;
let epoch: string;

beforeAll(async () => {
  postgres = await startPostgres();
  await withConnection(postgres.url, migrateDatabase);
  pool = new pg.Pool({ connectionString: postgres.url });
  // `end` does not wait for its connections to close, so they may hear the database stop.
  pool.on('error', () => {});
  [{ epoch }] = (await pool.query('SELECT epoch FROM instance')).rows;
});
afterAll(async () => {
  await pool.end();
  await postgres.stop();
});

async function newLayers(count: number) {
  const ids = Array.from({ length: count }, () => randomUUID());
  await pool.query(
    "INSERT INTO layers (id, work, title, kind) SELECT unnest($1::text[]), 'work', 'Class', 'group'",
    [ids],
  );
  return ids;
}

/** The rules of an append, written plainly. A refused write still counts against the rest of its batch. */
class ModelLog {
  readonly rows: Write[] = [];
  readonly goneLayers = new Set<string>();
  readonly erased = new Set<string>();

  append(writes: Write[]): number[] {
    const before = [...this.rows];
    return writes.map((write, index) => {
      const { layerId, sidecar, userId } = write;
      const added = bytesOf(writes.slice(0, index + 1).filter((each) => each.userId === userId));
      const overflows = (quota: number, counts: (row: Write) => boolean) =>
        added + bytesOf(before.filter(counts)) > quota * (write.deletes ? 1.1 : 1);
      if (write.epoch !== epoch) return -1;
      if (this.goneLayers.has(layerId)) return -2;
      if (this.erased.has(`${layerId}/${sidecar}`)) return -3;
      if (overflows(QUOTAS.storageBytesPerUser, (row) => row.userId === userId)) return -4;
      if (overflows(QUOTAS.sidecarBytes, (row) => row.layerId === layerId && row.sidecar === sidecar))
        return -5;
      this.rows.push(write);
      return this.rows.filter((row) => row.layerId === layerId).length;
    });
  }
}

const bytesOf = (writes: Write[]) => writes.reduce((sum, { update }) => sum + update.length, 0);

test('property: an append stores, numbers, charges and refuses exactly as its rules say', async () => {
  const seen = new Set<number>();
  const write = fc.record({
    layer: fc.nat(1),
    user: fc.nat(2),
    inCommons: fc.boolean(),
    size: fc.integer({ min: 1, max: 90 }),
    deletes: fc.boolean(),
  });
  const batch = fc.record({ writes: fc.array(write, { minLength: 1, maxLength: 5 }), twist: fc.nat(15) });

  await fc.assert(
    fc.asyncProperty(fc.array(batch, { minLength: 12, maxLength: 20 }), async (batches) => {
      const layers = await newLayers(2);
      const model = new ModelLog();
      for (const [at, { writes, twist }] of batches.entries()) {
        if (twist === 0 && at > 8) {
          await pool.query('DELETE FROM layers WHERE id = $1', [layers[1]]);
          model.goneLayers.add(layers[1]);
          model.rows.splice(0, Infinity, ...model.rows.filter(({ layerId }) => layerId !== layers[1]));
        }
        if (twist === 1) {
          await pool.query(
            "INSERT INTO removed_sidecars (layer_id, sidecar) VALUES ($1, 'commons') ON CONFLICT DO NOTHING",
            [layers[0]],
          );
          model.erased.add(`${layers[0]}/commons`);
        }
        const made = writes.map(({ layer, user, inCommons, size, deletes }, index): Write => {
          const userId = `${layers[0]}${user}`;
          return {
            epoch: twist === 2 ? 'an earlier one' : epoch,
            layerId: layers[layer],
            sidecar: inCommons ? 'commons' : userId,
            userId,
            update: Buffer.alloc(size, at * 5 + index),
            deletes,
            origin: 0,
          };
        });
        const outcomes = await appendWrites(pool, made, QUOTAS);
        expect(outcomes).toEqual(model.append(made));
        outcomes.forEach((outcome) => seen.add(outcome));
      }
      for (const layerId of layers) {
        const select = async (text: string) => (await pool.query(text, [layerId])).rows;
        const rows = model.rows.filter((row) => row.layerId === layerId);
        expect(
          await select(
            'SELECT seq::int, sidecar, data FROM sidecar_updates WHERE layer_id = $1 ORDER BY seq',
          ),
        ).toEqual(rows.map(({ sidecar, update }, at) => ({ seq: at + 1, sidecar, data: update })));
        const usage = await select('SELECT * FROM sidecar_usage WHERE layer_id = $1');
        expect(usage.reduce((sum, { loose_rows }) => sum + loose_rows, 0)).toBe(rows.length);
        for (const { sidecar, user_id, bytes, loose_rows } of usage) {
          const theirs = rows.filter((row) => row.sidecar === sidecar && row.userId === user_id);
          expect([Number(bytes), loose_rows]).toEqual([bytesOf(theirs), theirs.length]);
        }
      }
    }),
    { seed: 7, numRuns: 15 },
  );
  expect([...seen]).toEqual(expect.arrayContaining([1, -1, -2, -3, -4, -5]));
});

test('writers who race each other and the deletion of a layer leave no gap and no row behind', async () => {
  const [kept, doomed] = await newLayers(2);
  const roomy = { storageBytesPerUser: 1e9, sidecarBytes: 1e9 };
  const numbers: number[] = [];
  await Promise.all(
    ['a', 'b', 'c', 'd'].map(async (userId, writer) => {
      for (let round = 0; round < 25; round++) {
        if (writer === 0 && round === 15) await pool.query('DELETE FROM layers WHERE id = $1', [doomed]);
        const layers = writer % 2 ? [kept, doomed] : [doomed, kept];
        const update = Buffer.of(round);
        const writes = layers.map((layerId) => ({
          epoch,
          layerId,
          sidecar: userId,
          userId,
          update,
          deletes: false,
          origin: 0,
        }));
        numbers.push((await appendWrites(pool, writes, roomy))[layers.indexOf(kept)]);
      }
    }),
  );
  expect(numbers.sort((a, b) => a - b)).toEqual(Array.from({ length: 100 }, (_, index) => index + 1));
  expect((await pool.query('SELECT FROM sidecar_updates WHERE layer_id = $1', [doomed])).rowCount).toBe(0);
});

test('one query gives each short range whole and in order, and leaves out the long ones', async () => {
  const [layerId, unwritten] = await newLayers(2);
  const sizes = { few: [3, 1, 2], other: [4], many: Array(257).fill(1), large: [40_000, 40_000] };
  const changes = Object.entries(sizes).flatMap(([sidecar, each]) =>
    each.map((size, at) => ({ sidecar, update: Buffer.alloc(size, at) })),
  );
  changes.push({ sidecar: 'few', update: Buffer.of(7) }, { sidecar: 'other', update: Buffer.of(8) });
  await appendWrites(
    pool,
    changes.map((change) => ({ ...change, epoch, layerId, userId: layerId, deletes: false, origin: 0 })),
    { storageBytesPerUser: 1e9, sidecarBytes: 1e9 },
  );
  const upTo = changes.length;
  const page = (held: object[]) => ({ epoch, changes: held, upTo, isLast: true });
  const few = changes.filter(({ sidecar }) => sidecar === 'few');
  const cases = [
    [{ after: 0, only: 'few' }, page(few)],
    [{ after: 2, only: 'few' }, page(few.slice(2))],
    [{ after: 0, only: 'few', except: 'few' }, page([])],
    [{ after: 0, only: 'many' }, undefined],
    [{ after: 5, only: 'many' }, page(changes.slice(5, 261))],
    [{ after: 0, only: 'large' }, undefined],
    [{ after: 0, except: 'large' }, undefined],
    [{ after: upTo - 3 }, page(changes.slice(-3))],
    [{ after: upTo - 4, except: 'large' }, page(changes.slice(-2))],
    [{ after: upTo + 1 }, page([])],
    [
      { layerId: unwritten, after: 0 },
      { ...page([]), upTo: 0 },
    ],
  ] as const;
  const pages = await readShortPages(
    pool,
    cases.map(([range]) => ({ layerId, ...range })),
  );
  expect(pages).toEqual(cases.map(([, expected]) => expected));
});
