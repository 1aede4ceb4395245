import { createHash } from 'node:crypto';
import { DomainError } from '@postil/server/platform';
import * as decoding from 'lib0/decoding';
import * as encoding from 'lib0/encoding';

/** How far a reader has come. It grants nothing: each request is checked afresh. */
export interface Cursor {
  /** For each layer's `markOf`, the version up to which its changes have been told. */
  versions: Map<number, number>;
  /** In a list: the last note that was given. Without it, this is a place in the change feed. */
  last?: { layerId: string; mark: number; firstVersion: number };
  /** While the changes since a date are being paged. */
  date?: number;
}

const FORMAT = 1;

/** Names one reader's view of one build of a layer's index. It is short, since a cursor has one for each layer. */
export const markOf = (...view: unknown[]): number =>
  createHash('sha256').update(JSON.stringify(view)).digest().readUIntBE(0, 5);

export function encodeCursor({ versions, last, date }: Cursor): string {
  const bytes = encoding.encode((encoder) => {
    encoding.writeVarUint(encoder, FORMAT);
    encoding.writeVarUint(encoder, date ?? 0);
    encoding.writeVarString(encoder, last?.layerId ?? '');
    for (const number of [last?.mark ?? 0, last?.firstVersion ?? 0, versions.size, ...[...versions].flat()])
      encoding.writeVarUint(encoder, number);
  });
  return Buffer.from(bytes).toString('base64url');
}

export function decodeCursor(text: string, refusal: string): Cursor {
  try {
    const decoder = decoding.createDecoder(Buffer.from(text, 'base64url'));
    const next = (): number => decoding.readVarUint(decoder);
    const [, date, layerId] = [next(), next(), decoding.readVarString(decoder)];
    const last = { layerId, mark: next(), firstVersion: next() };
    const versions = new Map<number, number>();
    for (let left = next(); left > 0; left--) versions.set(next(), next());
    const cursor = { versions, last: layerId ? last : undefined, date: date || undefined };
    const isSound = [date, last.firstVersion, ...versions.values()].every((number) => number < 2 ** 48);
    if (isSound && encodeCursor(cursor) === text) return cursor;
  } catch {
    // Refused below.
  }
  throw new DomainError('invalid', refusal);
}
