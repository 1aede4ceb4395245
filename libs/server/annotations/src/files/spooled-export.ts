import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import type { ClipSlot } from '@postil/sidecar-files';

/** A clip that belongs at this byte of an export's text. */
export type PlacedClip = ClipSlot & { at: number };

export type Piece = string | ClipSlot;

/** Writes all but the audio to `path`. */
export async function spoolExport(
  pieces: Iterable<Piece> | AsyncIterable<Piece>,
  path: string,
): Promise<PlacedClip[]> {
  const clips: PlacedClip[] = [];
  async function* text(): AsyncGenerator<string> {
    let at = 0;
    for await (const piece of pieces) {
      if (typeof piece !== 'string') {
        clips.push({ ...piece, at });
        continue;
      }
      at += Buffer.byteLength(piece);
      yield piece;
    }
  }
  await pipeline(text, createWriteStream(path, { highWaterMark: 1 << 17 }));
  return clips;
}
