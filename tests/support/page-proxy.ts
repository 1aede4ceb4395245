import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { type AddressInfo, connect, type Socket } from 'node:net';

/** A proxy on loopback that passes pages and refuses WebSockets, as a school's filter may. */
export async function startPageProxy(upstreamPort: number) {
  const upstream = { host: '127.0.0.1', port: upstreamPort };
  const sockets = new Set<Socket>();
  let passesSockets = false;
  const server = createServer((near, reply) => {
    const { url: path, method, headers } = near;
    const far = request({ ...upstream, path, method, headers }, (answer) =>
      answer.pipe(reply.writeHead(answer.statusCode!, answer.headers)),
    );
    near.pipe(far).on('error', () => reply.destroy());
  });
  server.on('connection', (socket) => sockets.add(socket));
  server.on('upgrade', ({ url, headers }, near) => {
    near.on('error', () => near.destroy());
    if (!passesSockets) return void near.end('HTTP/1.1 403 Forbidden\r\n\r\n');
    const far = connect(upstream).on('error', () => near.destroy());
    sockets.add(far);
    const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
    far.write(`GET ${url} HTTP/1.1\r\n${lines.join('')}\r\n`);
    near.pipe(far).pipe(near);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    letSocketsThrough: () => void (passesSockets = true),
    async close() {
      for (const socket of sockets) socket.destroy();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}
