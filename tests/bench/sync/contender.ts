import type { Change } from '@postil/sync-protocol';
import type { WebSocket } from 'ws';
import type { Author } from './highlights';

export interface Listeners {
  /** Every message, undecoded. */
  onFrame?: (frame: Buffer) => void;
  /** Every update, decoded. Slower, so not for load. */
  onChange?: (change: Change) => void;
  /** Follows Postil's index of notes, as the app does, and not its log. */
  byIndex?: boolean;
}

export interface Connection {
  webSocket: WebSocket;
  send(update: Uint8Array): void;
  /** Resolves when the server has acknowledged all that was sent. */
  acknowledged(): Promise<void>;
  /** Hangs up, and returns a way to come back as a device that holds all that `classmates` have written. */
  leave(classmates: Author[]): (listeners?: Listeners) => Promise<Connection>;
}

/** A running server with an empty database of its own. */
export interface Contender {
  readonly pid: number;
  readonly databasePid: number;
  readonly databaseUrl: string;
  /** Resolves once the socket has all that the layer holds, and is listening for more. */
  connect(layer: number, member: number, listeners?: Listeners): Promise<Connection>;
  /** With no socket open: resolves when the server has done the work that it put off. */
  rest(): Promise<void>;
  killAndRestart(): Promise<void>;
  stop(): Promise<void>;
}

export interface School {
  layers: number;
  members: number;
}

export type StartContender = (school: School) => Promise<Contender>;
