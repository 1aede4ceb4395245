import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

/** A TCP link on loopback to the server at `url`, which a test can cut or stall. */
export async function startLink(url: string) {
  const target = new URL(url);
  const targetPort = Number(target.port);
  const sockets = new Set<Socket>();
  let state: 'up' | 'cut' | 'stalled' = 'up';
  let sentBytes = 0;
  let cutAtBytes = Infinity;

  const server = createServer({ noDelay: true }, (near) => {
    if (state === 'cut') return void near.destroy();
    const far = connect({ port: targetPort, host: '127.0.0.1', noDelay: true });
    far.on('data', ({ length }) => (sentBytes += length) >= cutAtBytes && setImmediate(cut));
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.on('data', (bytes) => to.write(bytes));
      from.on('error', () => from.destroy());
      from.on('close', () => {
        sockets.delete(from);
        to.end();
      });
      if (state === 'stalled') from.pause();
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  target.port = String((server.address() as AddressInfo).port);

  const cut = () => {
    state = 'cut';
    for (const socket of sockets) socket.destroy();
  };
  return {
    url: target.href.replace(/\/$/, ''),
    /** Ends every connection and refuses new ones. */
    cut,
    /** What the server has sent over it so far. */
    sentBytes: () => sentBytes,
    /** Cuts it once the server has sent about this much more. */
    cutAfter: (bytes: number) => void (cutAtBytes = sentBytes + bytes),
    /** Carries nothing and tells nobody, as a pulled cable does. */
    stall() {
      state = 'stalled';
      for (const socket of sockets) socket.pause();
    },
    mend() {
      cutAtBytes = Infinity;
      state = 'up';
      for (const socket of sockets) socket.resume();
    },
    async close() {
      cut();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}
