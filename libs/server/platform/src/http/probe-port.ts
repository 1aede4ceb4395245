import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';

/** Listens for a moment: it throws as a real listener would, and for port 0 it finds a free one. */
export async function probePort(host: string, port: number): Promise<number> {
  const server = createServer((socket) => socket.destroy()).listen(port, host);
  await once(server, 'listening');
  const address = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return address.port;
}
