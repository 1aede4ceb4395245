import { withConnection } from '@postil/server/platform';

const PING_MS = 15_000;

/**
 * Runs `work` unless any process is running work of this name, and says whether it did. The lock belongs to a
 * connection, so it is free the moment that its holder is killed, and a minute after its machine falls silent.
 */
export function exclusively(
  databaseUrl: string,
  name: string,
  shutdown: AbortSignal,
  work: (signal: AbortSignal) => Promise<void>,
): Promise<boolean> {
  return withConnection(databaseUrl, async (client) => {
    await client.query("SET idle_session_timeout = '60s'");
    const { rows } = await client.query<{ held: boolean }>(
      'SELECT pg_try_advisory_lock(hashtext(current_schema()), hashtext($1)) AS held',
      [`mirror ${name}`],
    );
    if (!rows[0]!.held || shutdown.aborted) return false;
    const lock = new AbortController();
    const lose = (): void => lock.abort();
    client.on('error', lose);
    shutdown.addEventListener('abort', lose);
    const ping = setInterval(() => void client.query('SELECT').catch(lose), PING_MS);
    try {
      await work(lock.signal);
      // Closing frees it a moment too late for whoever asks next.
      await client.query('SELECT pg_advisory_unlock_all()');
    } catch (error) {
      if (!lock.signal.aborted) throw error;
    } finally {
      clearInterval(ping);
      shutdown.removeEventListener('abort', lose);
    }
    return true;
  });
}
