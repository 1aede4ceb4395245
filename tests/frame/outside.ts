import { createSocket } from 'node:dgram';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';

/** Stands for an outside host, on loopback. A connection counts as a leak even if no request follows. */
export async function listen() {
  const heard = new Set<string>();
  const web = createServer(({ url }, reply) => {
    heard.add(url!.slice(1).replace(/\?.*/, ''));
    reply.writeHead(204).end();
  });
  web.on('connection', () => heard.add('connection'));
  const hinted = createServer().on('connection', () => heard.add('preconnect'));
  const udp = createSocket('udp4').on('message', () => heard.add('udp'));
  for (const server of [web, hinted])
    await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  await new Promise<void>((resolve) => udp.bind(0, '127.0.0.1', resolve));
  const address = (server) => `127.0.0.1:${(server.address() as AddressInfo).port}`;
  return {
    heard,
    web: `http://${address(web)}`,
    hinted: `http://${address(hinted)}`,
    stun: `stun:${address(udp)}`,
    close() {
      for (const server of [web, hinted]) server.close().closeAllConnections();
      udp.close();
    },
  };
}
export type Outside = Awaited<ReturnType<typeof listen>>;
