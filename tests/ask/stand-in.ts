import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';

export type Behaviour = (response: ServerResponse) => void;

const chunk = (content: string) => `data: ${JSON.stringify({ choices: [{ delta: { content } }] })}\n\n`;
export const startsSaying = (words: string) => (response: ServerResponse) => {
  response.writeHead(200, { 'content-type': 'text/event-stream' });
  for (const word of words.split(/(?= )/)) response.write(chunk(word));
};
export const says = (words: string) => (response: ServerResponse) => {
  startsSaying(words)(response);
  response.end('data: [DONE]\n\n');
};

/** A server on loopback that speaks OpenAI's chat protocol, and counts even a connection that says nothing. */
export async function startStandIn(usual: Behaviour) {
  const standIn = {
    url: '',
    behaviour: usual,
    connections: 0,
    hungUp: 0,
    heard: [] as { url?: string; headers: IncomingHttpHeaders; body: any }[],
    reset() {
      Object.assign(standIn, { behaviour: usual, connections: 0, hungUp: 0, heard: [] });
    },
    stop() {
      server.closeAllConnections();
      server.close();
    },
  };
  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray()).toString();
    standIn.heard.push({ url: request.url, headers: request.headers, body: body && JSON.parse(body) });
    response.setHeader('connection', 'close').on('close', () => response.writableEnded || standIn.hungUp++);
    standIn.behaviour(response);
  });
  server.on('connection', () => standIn.connections++);
  // A file whose tests are all skipped runs no hook that would stop it.
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  standIn.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return standIn;
}

export type StandIn = Awaited<ReturnType<typeof startStandIn>>;
