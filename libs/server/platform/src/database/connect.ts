import { setTimeout as pause } from 'node:timers/promises';
import pg from 'pg';
import { cannot } from '../system-error';
import { isDatabaseDown } from './database-errors';

export const CONNECTION_DEFAULTS = {
  application_name: 'postil',
  // A PostgreSQL that is down refuses at once. One that is slow, as on a machine that is booting, is worth the wait.
  connectionTimeoutMillis: 20_000,
  keepAlive: true,
  keepAliveInitialDelayMillis: 10_000,
};

/** Long enough for a PostgreSQL that was started at the same moment. */
const STARTUP_PATIENCE_MS = 15_000;

/** Runs `work` on a connection of its own, which has no time limit on its queries. */
export async function withConnection<T>(
  url: string,
  work: (client: pg.Client) => Promise<T>,
  patienceMs = STARTUP_PATIENCE_MS,
): Promise<T> {
  const client = await connect(url, Date.now() + patienceMs);
  try {
    return await work(client);
  } finally {
    await client.end();
  }
}

async function connect(url: string, deadline: number): Promise<pg.Client> {
  for (;;) {
    const client = new pg.Client({ ...CONNECTION_DEFAULTS, connectionString: url });
    client.on('error', () => {});
    try {
      await client.connect();
      return client;
    } catch (error) {
      await client.end();
      if (!isDatabaseDown(error) || Date.now() >= deadline) {
        throw cannot(`connect to PostgreSQL at ${client.host}:${client.port}`, error);
      }
      await pause(250);
    }
  }
}
