import { createHash } from 'node:crypto';

/** Names a place in one layer's log in one epoch of the database. */
export function encodeCursor(epoch: string, layerId: string, seq: number): string {
  const check = createHash('sha256').update(`${epoch}/${layerId}/${seq}`).digest('base64url');
  return `${seq}.${check.slice(0, 11)}`;
}

/** The number that a cursor names. One that is garbled, or from another epoch or layer, starts over at 0. */
export function decodeCursor(epoch: string, layerId: string, cursor: string): number {
  const seq = Number(/^\d{1,15}(?=\.)/.exec(cursor)?.[0] ?? 0);
  return cursor === encodeCursor(epoch, layerId, seq) ? seq : 0;
}
