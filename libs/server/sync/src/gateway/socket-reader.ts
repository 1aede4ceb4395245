import type { Socket } from 'node:net';
import { DomainError } from '@postil/server/platform';
import { MalformedMessageError } from '@postil/sync-protocol';
import type { WebSocket } from 'ws';

/** Past this much unhandled or uncommitted input the socket is not read, and TCP slows its sender. */
const HELD_BYTES = 1024 * 1024;
/** What a message costs to hold, besides its bytes. */
const MESSAGE_OVERHEAD = 256;
/** A socket may send this many seconds' worth of messages at once. */
const BURST_SECONDS = 30;

/** Returns a promise if the next message has to wait. */
export type FrameHandler = (frame: Buffer) => Promise<void> | void;

/** Waits for a turn to hold a large message, and resolves with the function that ends the turn. */
export type LargeTurn = (signal: AbortSignal) => Promise<() => void>;

/** The receiving side of one socket: keeps messages in order, and bounds their rate and the memory they hold. */
export class SocketReader {
  private frames: Buffer[] = [];
  private handler?: FrameHandler;
  private heldBytes = 0;
  /** Of the message that is arriving. */
  private arrivedBytes = 0;
  private largeTurn?: { isHeld: boolean; end(): void };
  private isStopped = false;
  private allowance: number;
  private refilledAt = performance.now();
  private working?: Promise<void>;

  constructor(
    private readonly webSocket: WebSocket,
    private readonly socket: Socket,
    private readonly messagesPerSecond: number,
    private readonly fail: (error: unknown) => void,
  ) {
    this.allowance = messagesPerSecond * BURST_SECONDS;
    // Until the user is known, what they send waits in the kernel and costs us nothing.
    webSocket.pause();
    webSocket.on('message', (frame: Buffer, isBinary: boolean) => this.receive(frame, isBinary));
  }

  start(handler: FrameHandler, awaitTurn: LargeTurn): void {
    this.handler = handler;
    this.socket.on('data', ({ length }: Buffer) => {
      if ((this.arrivedBytes += length) > HELD_BYTES && !this.largeTurn && !this.isStopped)
        this.pauseForTurn(awaitTurn);
    });
    this.webSocket.on('close', () => {
      this.arrivedBytes = 0;
      this.free(0);
    });
    this.free(0);
    this.work();
  }

  /** Takes no more, and resolves when what was taken is handled. */
  async finish(): Promise<void> {
    this.isStopped = true;
    while (this.working) await this.working;
  }

  discard(): void {
    this.isStopped = true;
    this.frames = [];
    this.endTurn();
  }

  hold(bytes: number): void {
    this.heldBytes += bytes + MESSAGE_OVERHEAD;
    if (this.heldBytes > HELD_BYTES && !this.isStopped) this.webSocket.pause();
  }

  release(bytes: number): void {
    this.free(bytes + MESSAGE_OVERHEAD);
  }

  private free(bytes: number): void {
    this.heldBytes -= bytes;
    if (this.heldBytes > HELD_BYTES) return;
    if (this.arrivedBytes <= HELD_BYTES) this.endTurn();
    if (this.webSocket.isPaused && this.largeTurn?.isHeld !== false) this.webSocket.resume();
  }

  /** `ws` gathers a whole message before we see it, and one user may have hundreds of sockets. */
  private pauseForTurn(awaitTurn: LargeTurn): void {
    const ended = new AbortController();
    const turn = (this.largeTurn = { isHeld: false, end: (): void => ended.abort() });
    this.webSocket.pause();
    awaitTurn(ended.signal).then(
      (leave) => {
        if (ended.signal.aborted) return leave();
        Object.assign(turn, { isHeld: true, end: leave });
        this.free(0);
      },
      (error: unknown) => ended.signal.aborted || this.fail(error),
    );
  }

  private endTurn(): void {
    this.largeTurn?.end();
    this.largeTurn = undefined;
  }

  private receive(frame: Buffer, isBinary: boolean): void {
    this.arrivedBytes = 0;
    if (this.isStopped) return;
    if (!isBinary) return this.fail(new MalformedMessageError('This socket takes binary messages only.'));
    if (!this.spend())
      return this.fail(new DomainError('rate-limited', 'This device is sending too quickly.'));
    this.hold(frame.length);
    this.frames.push(frame);
    this.work();
  }

  private spend(): boolean {
    if (this.messagesPerSecond === Infinity) return true;
    const now = performance.now();
    const earned = ((now - this.refilledAt) / 1000) * this.messagesPerSecond;
    this.allowance = Math.min(this.allowance + earned, this.messagesPerSecond * BURST_SECONDS) - 1;
    this.refilledAt = now;
    return this.allowance >= 0;
  }

  private work(): void {
    if (!this.handler) return;
    while (!this.working && this.frames.length > 0) {
      const frame = this.frames.shift()!;
      try {
        this.working = this.handler(frame)
          ?.catch(this.fail)
          .then(() => {
            this.working = undefined;
            this.release(frame.length);
            this.work();
          });
      } catch (error) {
        this.fail(error);
      }
      if (!this.working) this.release(frame.length);
    }
  }
}
