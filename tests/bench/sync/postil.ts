import { decodeServerMessage, encodeMessage, MessageType, type ClientMessage } from '@postil/sync-protocol';
import { setTimeout as pause } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { fingerprint } from '../../../libs/server/platform/src/secrets';
import { type ServerOptions, startServer, type TestServer } from '../../support/server';
import { startPostgres } from '../../support/services';
import { query } from '../../support/sql';
import { eventually } from '../../support/wait';
import type { Connection, Contender, Listeners, School, StartContender } from './contender';
import { stateVectorOf } from './highlights';

const NOTHING = Uint8Array.of(0, 0);
export const idOf = (kind: number, number: number) =>
  `0000000${kind}-0000-4000-8000-${String(number).padStart(12, '0')}`;

async function connect(
  url: string,
  member: number,
  stateVector: Uint8Array,
  cursor: string,
  listeners: Listeners = {},
) {
  const webSocket = new WebSocket(url);
  const send = (message: ClientMessage) => webSocket.send(encodeMessage(message));
  const awaitingEcho: (() => void)[] = [];
  let lastChanges: Buffer | undefined;

  const connection: Connection = {
    webSocket,
    send: (update) => send({ type: 'update', update }),
    acknowledged() {
      send({ type: 'flush', id: 0 });
      return new Promise((resolve) => awaitingEcho.push(resolve));
    },
    leave(classmates) {
      webSocket.terminate();
      const held = stateVectorOf(classmates.filter((author) => author.member === member));
      const last = decodeServerMessage(lastChanges!) as { cursor: string };
      return (listeners) => connect(url, member, held, last.cursor, listeners);
    },
  };

  await new Promise((resolve, reject) => {
    webSocket
      .on('error', reject)
      .on('close', (code, reason) => reject(new Error(`Closed with ${code}: ${reason}`)));
    webSocket.on('open', () => {
      send({ type: 'syncStep1', stateVector });
      send({ type: listeners.byIndex ? 'followNotes' : 'follow', cursor });
      resolve(connection.acknowledged());
    });
    webSocket.on('message', (frame: Buffer) => {
      if (frame[0] === MessageType.flush) return awaitingEcho.shift()!();
      if (frame[0] === MessageType.sync && frame[1] === 0)
        return send({ type: 'syncStep2', update: NOTHING });
      if (frame[0] === MessageType.changes) lastChanges = frame;
      listeners.onFrame?.(frame);
      const message = listeners.onChange && decodeServerMessage(frame);
      if (message?.type === 'changes') message.changes.forEach(listeners.onChange!);
      else if (message && 'update' in message)
        listeners.onChange!({ sidecar: 'own', update: message.update });
    });
  });
  return connection;
}

/** Straight into the database, because hashing 10,000 passwords would take longer than the benchmark. */
async function enrol(databaseUrl: string, { layers, members }: School) {
  const layerIds = Array.from({ length: layers }, (_, layer) => idOf(1, layer));
  const userIds = Array.from({ length: layers * members }, (_, user) => idOf(2, user));
  const insert = (text: string, ...columns: string[][]) => query(databaseUrl, `INSERT INTO ${text}`, columns);
  await insert(
    "layers (id, work, title, kind) SELECT unnest($1::text[]), 'work', 'Class', 'group'",
    layerIds,
  );
  await insert(
    "users (id, username, username_key, password_hash) SELECT id, id, id, '' FROM unnest($1::text[]) id",
    userIds,
  );
  await insert(
    "tokens (id, user_id, hash, label) SELECT id, id, hash, '' FROM unnest($1::text[], $2::text[]) t (id, hash)",
    userIds,
    userIds.map(fingerprint),
  );
  await insert(
    "memberships (user_id, layer_id, role) SELECT unnest($1::text[]), unnest($2::text[]), 'editor'",
    userIds,
    userIds.map((_, user) => layerIds[Math.floor(user / members)]),
  );
}

export type Postil = Contender & { server: TestServer };

export const postilWith =
  ({ args, env }: ServerOptions) =>
  async (school: School): Promise<Postil> => {
    const postgres = await startPostgres();
    const server = await startServer({
      args,
      env: { ...env, DATABASE_URL: postgres.url, POSTIL_RATE_LIMITS: '' },
    });
    await enrol(postgres.url, school);
    return {
      server,
      get pid() {
        return server.pid;
      },
      databasePid: postgres.pid,
      databaseUrl: postgres.url,
      connect(layer, member, listeners) {
        const user = idOf(2, layer * school.members + member);
        return connect(
          `${server.syncUrl}/${idOf(1, layer)}/${user}?token=${user}`,
          member,
          Uint8Array.of(0),
          '',
          listeners,
        );
      },
      async rest() {
        // Rather than wait for the sidecars to have been quiet for long enough.
        await query(postgres.url, "UPDATE sidecar_usage SET written_at = now() - interval '1 day'");
        await eventually(async () => {
          await pause(1000);
          const loose = await query(postgres.url, 'SELECT FROM sidecar_usage WHERE loose_rows > 0');
          if (loose.length > 0) throw new Error(`${loose.length} sidecars are not compacted yet`);
        }, 120_000);
      },
      killAndRestart: async () => void (await server.restart()),
      async stop() {
        await server.kill();
        await server.stop();
        await postgres.stop();
      },
    };
  };

/** All roles in one process, with the default settings and limits. */
export const postil: StartContender = postilWith({});
