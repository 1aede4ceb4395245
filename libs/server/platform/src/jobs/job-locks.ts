import { setMaxListeners } from 'node:events';
import pg from 'pg';
import { CONNECTION_DEFAULTS } from '../database/connect';

/** PostgreSQL frees the locks of a machine that has been silent this long. A killed process's are free at once. */
const SILENCE_MS = 15_000;
const PING_MS = 3000;
/** Less than what is left of the silence, so that the holder stops before another can begin. */
const ANSWER_MS = 10_000;

const LOCK = 'hashtext(current_schema()), hashtext($1)';

/** A connection that holds locks. Any failure ends it, since it is then unknown which it has. */
class Session {
  readonly ended = new AbortController();
  users = 0;
  private readonly client: pg.Client;
  private readonly pinging = setInterval(() => this.ping(), PING_MS);
  private last: Promise<unknown>;

  constructor(connectionString: string) {
    setMaxListeners(0, this.ended.signal);
    this.client = new pg.Client({ ...CONNECTION_DEFAULTS, connectionString, query_timeout: ANSWER_MS });
    this.client.on('error', () => this.end());
    this.last = this.client.connect();
    this.query(`SET idle_session_timeout = ${SILENCE_MS}`).catch(() => {});
  }

  query<Row extends pg.QueryResultRow>(sql: string, ...values: string[]): Promise<pg.QueryResult<Row>> {
    const result = this.last.then(() => this.client.query<Row>(sql, values));
    this.last = result;
    result.catch(() => this.end());
    return result;
  }

  end(): void {
    this.ended.abort();
    clearInterval(this.pinging);
    this.client.end().catch(() => {});
  }

  private ping(): void {
    if (this.users === 0) this.end();
    else this.query('SELECT').catch(() => {});
  }
}

/** Advisory locks across the cluster. They share one connection, which is open only while any is held. */
export class JobLocks {
  private session?: Session;

  constructor(private readonly databaseUrl: string) {}

  /**
   * Runs `work` unless another process holds the lock of this name. `lost` aborts if the lock may have gone to
   * another. The caller keeps its own process from asking twice, since a connection can take its own lock again.
   */
  async tryHolding(name: string, work: (lost: AbortSignal) => Promise<void>): Promise<void> {
    if (!this.session || this.session.ended.signal.aborted) this.session = new Session(this.databaseUrl);
    const { session } = this;
    session.users++;
    try {
      const { rows } = await session.query<{ held: boolean }>(
        `SELECT pg_try_advisory_lock(${LOCK}) AS held`,
        name,
      );
      if (!rows[0]!.held) return;
      await work(session.ended.signal).finally(() =>
        session.query(`SELECT pg_advisory_unlock(${LOCK})`, name).catch(() => {}),
      );
    } finally {
      session.users--;
    }
  }

  close(): void {
    this.session?.end();
  }
}
