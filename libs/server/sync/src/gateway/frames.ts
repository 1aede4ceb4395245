import { encodeMessage, MessageType, type ServerMessage } from '@postil/sync-protocol';
import * as encoding from 'lib0/encoding';
import type { LoggedChange } from '../log/layer-message';

const FINAL_BINARY_FRAME = 0x82;

/** A whole WebSocket frame (RFC 6455, 5.2). A server's frames are not masked, so one serves many sockets. */
function frameOfParts(parts: Uint8Array[]): Buffer {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  let at = length < 126 ? 2 : length < 0x10000 ? 4 : 10;
  const frame = Buffer.allocUnsafe(at + length);
  frame[0] = FINAL_BINARY_FRAME;
  frame[1] = at === 2 ? length : at === 4 ? 126 : 127;
  if (at === 4) frame.writeUInt16BE(length, 2);
  if (at === 10) frame.writeBigUInt64BE(BigInt(length), 2);
  for (const part of parts) {
    frame.set(part, at);
    at += part.length;
  }
  return frame;
}

export const frameOf = (message: ServerMessage): Buffer => frameOfParts([encodeMessage(message)]);

interface Authored {
  changes: LoggedChange[];
  /** Where its changes lie in the body. */
  start: number;
  end: number;
  frame?: Buffer;
}

/** One batch, encoded once, from which each follower's frame is cut: it leaves out the follower's own sidecar. */
export class BatchFrames {
  private readonly bySidecar = new Map<string, Authored>();
  private readonly body: Uint8Array;
  private readonly opening: Uint8Array;
  private readonly total: number;
  private whole?: Buffer;

  constructor(cursor: string, changes: LoggedChange[]) {
    this.total = changes.length;
    for (const change of changes) {
      const authored = this.bySidecar.get(change.sidecar);
      if (authored) authored.changes.push(change);
      else this.bySidecar.set(change.sidecar, { changes: [change], start: 0, end: 0 });
    }
    const encoder = encoding.createEncoder();
    encoding.writeVarUint(encoder, MessageType.changes);
    encoding.writeVarString(encoder, cursor);
    const openingBytes = encoding.length(encoder);
    for (const [sidecar, authored] of this.bySidecar) {
      authored.start = encoding.length(encoder) - openingBytes;
      for (const { update } of authored.changes) {
        encoding.writeVarString(encoder, sidecar);
        encoding.writeVarUint8Array(encoder, update);
      }
      authored.end = encoding.length(encoder) - openingBytes;
    }
    const bytes = encoding.toUint8Array(encoder);
    this.opening = bytes.subarray(0, openingBytes);
    this.body = bytes.subarray(openingBytes);
  }

  changesTo(sidecar: string): LoggedChange[] | undefined {
    return this.bySidecar.get(sidecar)?.changes;
  }

  countFor(sidecar: string): number {
    return this.total - (this.changesTo(sidecar)?.length ?? 0);
  }

  /** The changes to one sidecar alone. */
  frameOfOnly(sidecar: string): Buffer {
    const only = this.bySidecar.get(sidecar)!;
    return (only.frame ??= frameOfParts([
      this.opening,
      varUint(only.changes.length),
      this.body.subarray(only.start, only.end),
    ]));
  }

  frameFor(sidecar: string): Buffer {
    const own = this.bySidecar.get(sidecar);
    if (!own) return (this.whole ??= frameOfParts([this.opening, varUint(this.total), this.body]));
    const count = varUint(this.total - own.changes.length);
    return frameOfParts([this.opening, count, this.body.subarray(0, own.start), this.body.subarray(own.end)]);
  }
}

const varUint = (value: number): Uint8Array =>
  value < 0x80 ? Uint8Array.of(value) : encoding.encode((encoder) => encoding.writeVarUint(encoder, value));
