import { CloseCode, type ServerMessage } from '@postil/sync-protocol';
import type { Socket } from 'node:net';
import { WebSocket } from 'ws';
import type { SyncMetrics } from '../sync-metrics';
import { frameOf } from './frames';

/** Live frames that a reader may leave unread before it is dropped, to resume from its cursor. */
const UNREAD_BYTES = 2 * 1024 * 1024;
const LARGE_FRAME_BYTES = 256 * 1024;
/** `y-websocket` hangs up after 30 s without a message, and a browser shows it no pings. */
const KEEPALIVE_MS = 12_000;
const PING_AFTER_MS = 25_000;
const DEAD_AFTER_MS = 75_000;
const CLOSE_REASON_BYTES = 123;

const KEEPALIVE = frameOf({ type: 'awareness', entries: [] });

/** The sending side of one socket: back-pressure, keeping it alive, and closing it. */
export class SocketWriter {
  /** Bytes in the socket's buffer that do not count as a reader falling behind. */
  private excusedBytes = 0;
  private hasSent = false;
  private sentAt = performance.now();
  private heardAt = this.sentAt;
  private bytesRead = 0;
  private isPinged = false;

  constructor(
    private readonly webSocket: WebSocket,
    private readonly socket: Socket,
    private readonly metrics: SyncMetrics,
    private readonly onClosing: () => void,
  ) {}

  get isOpen(): boolean {
    return this.webSocket.readyState === WebSocket.OPEN;
  }

  send(message: ServerMessage): void {
    this.sendFrame(frameOf(message));
  }

  /** Goes past `ws` to the socket. That is safe while compression is off: `ws` then queues nothing itself. */
  sendFrame(frame: Buffer): void {
    if (!this.isOpen) return;
    if (this.socket.writableLength - this.excusedBytes > UNREAD_BYTES) {
      this.metrics.slowReaders.inc();
      return this.close(
        CloseCode.tryAgainLater,
        'This connection fell behind, and will catch up when it is back.',
      );
    }
    // One classmate's large first sync must not get the whole class dropped.
    if (frame.length > LARGE_FRAME_BYTES && this.excusedBytes === 0) return void this.sendAndWait(frame);
    this.hasSent = true;
    this.socket.write(frame);
  }

  /** For a backlog: resolves when the kernel has taken the frame, or the socket is gone. */
  sendAndWait(frame: Buffer): Promise<void> {
    if (!this.isOpen) return Promise.resolve();
    this.hasSent = true;
    this.excusedBytes += frame.length;
    return new Promise((resolve) => {
      this.socket.write(frame, () => {
        this.excusedBytes -= frame.length;
        this.heardAt = performance.now();
        resolve();
      });
    });
  }

  /** To be called every second or so. */
  keepAlive(now: number): void {
    if (this.socket.bytesRead !== this.bytesRead) {
      this.bytesRead = this.socket.bytesRead;
      this.heardAt = now;
      this.isPinged = false;
    }
    if (now - this.heardAt > DEAD_AFTER_MS) return this.webSocket.terminate();
    if (now - this.heardAt > PING_AFTER_MS && !this.isPinged && this.isOpen) {
      this.isPinged = true;
      this.webSocket.ping();
    }
    if (!this.hasSent && now - this.sentAt > KEEPALIVE_MS) this.sendFrame(KEEPALIVE);
    if (this.hasSent) this.sentAt = now;
    this.hasSent = false;
  }

  close(code: number, reason: string): void {
    if (!this.isOpen) return;
    this.metrics.closes.inc({ code });
    const bytes = Buffer.alloc(CLOSE_REASON_BYTES);
    this.webSocket.close(code, bytes.subarray(0, bytes.write(reason)));
    // A paused socket would never read the client's answer.
    this.webSocket.resume();
    this.onClosing();
  }

  async closed(): Promise<void> {
    if (this.webSocket.readyState === WebSocket.CLOSED) return;
    await new Promise((resolve) => this.webSocket.once('close', resolve));
  }
}
