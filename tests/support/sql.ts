import { withConnection } from '../../libs/server/platform/src/database/connect';

/** The rows of one statement, run on a connection of its own. */
export const query = (url: string, text: string, values?: unknown[]): Promise<any[]> =>
  withConnection(url, async (client) => (await client.query(text, values)).rows);
