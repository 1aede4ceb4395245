import { decodeServerMessage, encodeMessage } from '@postil/sync-protocol';
import * as encoding from 'lib0/encoding';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { WebSocket } from 'ws';
import { startPostgres } from '../../support/services';
import { projectRoot } from '../../support/shared-data';
import { eventually } from '../../support/wait';
import type { Connection, Listeners, StartContender } from './contender';
import { stateVectorOf } from './highlights';

const [SYNC, AUTH, SYNC_STATUS] = [0, 2, 8];
const STEP_2 = 1;

async function connect(port: number, name: string, stateVector: Uint8Array, listeners: Listeners = {}) {
  const address = encoding.encode((encoder) => encoding.writeVarString(encoder, name));
  const webSocket = new WebSocket(`ws://127.0.0.1:${port}`);
  const send = (bytes: Uint8Array) => webSocket.send(Buffer.concat([address, bytes]));
  const waiting: { upTo: number; resolve: () => void }[] = [];
  let sent = 0;
  let acknowledged = 0;

  await new Promise<void>((resolve, reject) => {
    webSocket.on('error', reject).on('close', (code) => reject(new Error(`Closed with ${code}`)));
    webSocket.on('open', () => {
      send(Uint8Array.of(AUTH, 0, 0));
      send(encodeMessage({ type: 'syncStep1', stateVector }));
    });
    webSocket.on('message', (frame: Buffer) => {
      const type = frame[address.length];
      if (type === SYNC_STATUS) acknowledged++;
      while (waiting[0]?.upTo <= acknowledged) waiting.shift()!.resolve();
      if (type !== SYNC) return;
      listeners.onFrame?.(frame);
      const message = listeners.onChange && decodeServerMessage(frame.subarray(address.length));
      if (message && 'update' in message) listeners.onChange!({ sidecar: name, update: message.update });
      if (frame[address.length + 1] === STEP_2) resolve();
    });
  });

  const connection: Connection = {
    webSocket,
    send(update) {
      sent++;
      send(encodeMessage({ type: 'update', update }));
    },
    async acknowledged() {
      if (acknowledged < sent) await new Promise<void>((resolve) => waiting.push({ upTo: sent, resolve }));
    },
    leave(classmates) {
      webSocket.terminate();
      const held = stateVectorOf(classmates);
      return (listeners) => connect(port, name, held, listeners);
    },
  };
  return connection;
}

export const hocuspocus =
  (options: object = {}): StartContender =>
  async () => {
    const postgres = await startPostgres();
    const start = async () => {
      // The load generator answers none of its keep-alives, which must not end idle sockets.
      const settings = JSON.stringify({ timeout: 600_000, ...options });
      const child = fork(join(projectRoot, 'tests/bench/sync/hocuspocus-server.js'), [settings], {
        env: { ...process.env, DATABASE_URL: postgres.url },
        execArgv: [],
      });
      const [port] = await once(child, 'message');
      return { child, port };
    };
    let server = await start();
    const kill = async () => {
      server.child.kill('SIGKILL');
      await once(server.child, 'exit');
    };
    return {
      get pid() {
        return server.child.pid!;
      },
      databasePid: postgres.pid,
      databaseUrl: postgres.url,
      connect: (layer, _member, listeners) =>
        connect(server.port, `layer-${layer}`, Uint8Array.of(0), listeners),
      rest: () =>
        eventually(async () => {
          server.child.send('count');
          const [open] = await once(server.child, 'message');
          if (open > 0) throw new Error(`${open} documents are not stored yet`);
        }, 120_000),
      async killAndRestart() {
        await kill();
        server = await start();
      },
      async stop() {
        await kill();
        await postgres.stop();
      },
    };
  };
