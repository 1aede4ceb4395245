import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import { PrismaClient, type Prisma } from '../generated/client';
import { CONNECTION_DEFAULTS } from './connect';

export type Transaction = Prisma.TransactionClient;

const POOL_SIZE = 10;
const TRANSACTION_TIMEOUT_MS = 60_000;

function createPool(url: string): pg.Pool {
  const pool = new pg.Pool({
    ...CONNECTION_DEFAULTS,
    connectionString: url,
    max: POOL_SIZE,
    // Each is a process of PostgreSQL's, with 3 MB.
    idleTimeoutMillis: 10_000,
    query_timeout: TRANSACTION_TIMEOUT_MS,
    // A process that is cut off in mid-transaction must not keep its locks.
    idle_in_transaction_session_timeout: 30_000,
  });
  // A lost connection fails its query and leaves the pool. With no listener it would also end the process.
  pool.on('error', () => {});
  pool.on('connect', (client) => client.on('error', () => {}));
  return pool;
}

/** Prisma and plain SQL have a pool each, so a rush of page loads cannot hold up the log, nor the reverse. */
export class Database {
  readonly pool: pg.Pool;
  readonly prisma: PrismaClient;

  constructor(readonly url: string) {
    this.pool = createPool(url);
    this.prisma = new PrismaClient({
      adapter: new PrismaPg(createPool(url), { disposeExternalPool: true }),
      errorFormat: 'minimal',
      transactionOptions: { maxWait: 10_000, timeout: TRANSACTION_TIMEOUT_MS },
    });
  }

  /** A transaction in plain SQL. For Prisma's, use `prisma.$transaction`. */
  async transaction<T>(work: (client: pg.PoolClient) => Promise<T>): Promise<T> {
    const client = await this.pool.connect();
    let broken = false;
    try {
      await client.query('BEGIN');
      const result = await work(client);
      await client.query('COMMIT');
      return result;
    } catch (error) {
      await client.query('ROLLBACK').catch(() => (broken = true));
      throw error;
    } finally {
      client.release(broken);
    }
  }

  /** Names this database's history. A restore changes it. */
  async epoch(): Promise<string> {
    const { rows } = await this.pool.query<{ epoch: string }>('SELECT epoch FROM instance');
    if (!rows[0]) throw new Error('The table "instance" has lost its row.');
    return rows[0].epoch;
  }

  async close(): Promise<void> {
    await Promise.all([this.prisma.$disconnect(), this.pool.end()]);
  }
}
