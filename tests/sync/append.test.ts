import fc from 'fast-check';
import { randomUUID } from 'node:crypto';
import pg from 'pg';
import { withConnection } from '../../libs/server/platform/src/database/connect';
import { migrateDatabase } from '../../libs/server/platform/src/database/migrations';
import { appendWrites, type Write } from '../../libs/server/sync/src/log/append';
import { startPostgres, type TestPostgres } from '../support/services';

const QUOTAS = { storageBytesPerUser: 900, sidecarBytes: 500 };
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

/** Stands between `appendWrites` and the pool, to close the short way or to count how often it serves. */
const through = (shortWay: (query: () => Promise<pg.QueryResult>) => Promise<object>) =>
  ({
    query(text: string, values: unknown[]) {
      const query = () => pool.query(text, values);
      return text.includes('unrefused') ? shortWay(query) : query();
    },
  }) as pg.Pool;

test('property: the short way stores, numbers, charges and refuses exactly as the long way does', async () => {
  const served = { short: 0, long: 0 };
  const longOnly = through(async () => ({ rows: [{ heads: null }] }));
  const counted = through(async (query) => {
    const result = await query();
    served[result.rows[0].heads ? 'short' : 'long']++;
    return result;
  });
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
      async function play(database: pg.Pool) {
        const layers = await newLayers(2);
        const outcomes = [];
        for (const [at, { writes, twist }] of batches.entries()) {
          if (twist === 0 && at > 8) await pool.query('DELETE FROM layers WHERE id = $1', [layers[1]]);
          if (twist === 1) {
            await pool.query(
              "INSERT INTO removed_sidecars (layer_id, sidecar) VALUES ($1, 'commons') ON CONFLICT DO NOTHING",
              [layers[0]],
            );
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
          outcomes.push(await appendWrites(database, made, QUOTAS));
        }
        const rows = async (table: string, columns: string) => {
          const text = `SELECT array_position($1::text[], layer_id), ${columns} FROM ${table}
            WHERE layer_id = ANY ($1) ORDER BY 1, 2, 3`;
          return (await pool.query({ text, values: [layers], rowMode: 'array' })).rows;
        };
        return {
          outcomes,
          log: await rows('sidecar_updates', "seq, right(sidecar, 1), encode(data, 'hex')"),
          usage: await rows('sidecar_usage', 'right(sidecar, 1), right(user_id, 1), bytes, loose_rows'),
        };
      }
      expect(await play(counted)).toEqual(await play(longOnly));
    }),
    { seed: 7, numRuns: 15 },
  );
  expect(Math.min(served.short, served.long)).toBeGreaterThan(40);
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
