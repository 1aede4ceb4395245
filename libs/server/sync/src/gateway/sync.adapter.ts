import type { INestApplicationContext } from '@nestjs/common';
import { AbstractWsAdapter } from '@nestjs/websockets';
import { Settings } from '@postil/server/platform';
import { CloseCode } from '@postil/sync-protocol';
import type { IncomingMessage, Server } from 'node:http';
import type { Duplex } from 'node:stream';
import { WebSocket, WebSocketServer, type ServerOptions } from 'ws';
import { updateTooLarge } from '../log/write-errors';

const MESSAGE_TOO_BIG = 1009;
const CLOSE_TIMEOUT_MS = 5_000;

/** Nest's own `ws` adapter matches fixed paths and parses JSON; this socket has neither. */
export class SyncAdapter extends AbstractWsAdapter {
  private readonly messageBytes: number;

  constructor(app: INestApplicationContext) {
    super(app);
    this.messageBytes = app.get(Settings).limits.messageBytes;
  }

  create(): WebSocketServer {
    const tooLarge = updateTooLarge(this.messageBytes).message;
    const options: ServerOptions & { closeTimeout: number } = {
      noServer: true,
      perMessageDeflate: false,
      maxPayload: this.messageBytes,
      closeTimeout: CLOSE_TIMEOUT_MS,
      // `ws` refuses a message by its header, but with a code on which a provider would send it again for ever.
      WebSocket: class extends WebSocket {
        override close(code?: number, reason?: string | Buffer): void {
          if (code === MESSAGE_TOO_BIG) super.close(CloseCode.tooLarge, tooLarge);
          else super.close(code, reason);
        }
      } as typeof WebSocket,
    };
    const server = new WebSocketServer(options);
    (this.httpServer as Server).on('upgrade', (request: IncomingMessage, socket: Duplex, head: Buffer) => {
      if (request.url?.startsWith('/sync/')) {
        server.handleUpgrade(request, socket, head, (client) => server.emit('connection', client, request));
      } else {
        socket.on('error', () => socket.destroy());
        socket.end('HTTP/1.1 404 Not Found\r\nConnection: close\r\nContent-Length: 0\r\n\r\n', () =>
          socket.destroy(),
        );
      }
    });
    return server;
  }

  /** A session reads its own socket, since messages must be handled in order. */
  bindMessageHandlers(): void {}

  override bindClientDisconnect(): void {}

  override async close(server: WebSocketServer): Promise<void> {
    for (const client of server.clients) client.terminate();
    await super.close(server);
  }
}
