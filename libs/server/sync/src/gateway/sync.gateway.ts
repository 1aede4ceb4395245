import type { BeforeApplicationShutdown } from '@nestjs/common';
import { WebSocketGateway, type OnGatewayConnection } from '@nestjs/websockets';
import { CloseCode } from '@postil/sync-protocol';
import type { IncomingMessage } from 'node:http';
import { setTimeout as pause } from 'node:timers/promises';
import type { WebSocket } from 'ws';
import type { Session } from './session';
import { Sessions } from './sessions';

/** Closes are spread out, so that clients with no jitter of their own do not all come back at once. */
const SPREAD_MS_PER_SOCKET = 2;
const MAX_SPREAD_MS = 3_000;
const SETTLE_MS = 3_000;
const GOODBYE_MS = 1_000;
const RESTARTING = 'The server is restarting.';

@WebSocketGateway()
export class SyncGateway implements OnGatewayConnection<WebSocket>, BeforeApplicationShutdown {
  private isDraining = false;

  constructor(private readonly sessions: Sessions) {}

  handleConnection(webSocket: WebSocket, request: IncomingMessage): void {
    if (!this.isDraining) return this.sessions.open(webSocket, request);
    webSocket.on('error', () => webSocket.terminate());
    webSocket.close(CloseCode.restarting, RESTARTING);
  }

  async beforeApplicationShutdown(): Promise<void> {
    this.isDraining = true;
    const sessions = [...this.sessions.all];
    const spread = Math.min(MAX_SPREAD_MS, sessions.length * SPREAD_MS_PER_SOCKET);
    await Promise.all(sessions.map((session) => drain(session, Math.random() * spread)));
  }
}

async function drain(session: Session, delayMs: number): Promise<void> {
  await pause(delayMs);
  await Promise.race([session.settle(), pause(SETTLE_MS, undefined, { ref: false })]);
  session.restart(RESTARTING);
  await Promise.race([session.outgoing.closed(), pause(GOODBYE_MS, undefined, { ref: false })]);
}
