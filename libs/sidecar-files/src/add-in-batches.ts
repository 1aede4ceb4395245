import type { Annotation, Sidecar } from '@postil/annotations';
import { PIECE_BYTES } from '@postil/sync-protocol';
import * as encoding from 'lib0/encoding';
import { compact } from './json';
import { SidecarFileError } from './sidecar-file-error';

export interface AddLimits {
  /** How much more the sidecar may hold. */
  roomBytes: number;
  messageBytes: number;
}

export interface Addition {
  id: string;
  bytes: number;
  /** The id of an addition that must be written before this one. */
  after?: () => string | undefined;
  write: () => unknown;
}

const NO_LIMITS: AddLimits = { roomBytes: Infinity, messageBytes: Infinity };
/** The most that Yjs adds to each field. */
const FIELD_BYTES = 13;
/** Its place in the sidecar's map, its text's in it, and a date that it may yet be given. */
const ANNOTATION_BYTES = 64;
/** A device may send a large annotation together with a piece's worth of others. */
const MESSAGE_SHARE = 0.95;

/** A little more than an annotation takes in an update. */
export function storedBytes(annotation: Annotation): number {
  const fields = compact(annotation)!;
  const encoder = encoding.createEncoder();
  encoding.writeAny(encoder, fields as object as Record<string, never>);
  return (
    encoding.length(encoder) +
    FIELD_BYTES * (Object.keys(fields).length + annotation.tags.length) +
    ANNOTATION_BYTES
  );
}

export const fitsOneMessage = (bytes: number, { messageBytes }: AddLimits = NO_LIMITS): boolean =>
  bytes <= messageBytes * MESSAGE_SHARE;

const megabytes = (bytes: number): number => Number((Math.max(0, bytes) / 1e6).toPrecision(3));

/** A reply comes after its parent, which would get another id if an import that was cut short were run again. */
function inOrder(additions: Addition[]): Addition[] {
  const unplaced = new Map(additions.map((addition) => [addition.id, addition]));
  return additions.flatMap(({ id }) => {
    const chain: Addition[] = [];
    for (let next = unplaced.get(id); next; next = unplaced.get(next.after?.() ?? '')) {
      unplaced.delete(next.id);
      chain.push(next);
    }
    return chain.reverse();
  });
}

/** Each transaction is one update of whole annotations, small enough to sync on a slow line. */
export function addInBatches(into: Sidecar, additions: Addition[], limits: AddLimits = NO_LIMITS): void {
  const total = additions.reduce((sum, { bytes }) => sum + bytes, 0);
  if (total > Math.max(0, limits.roomBytes))
    throw new SidecarFileError(
      `These notes take ${megabytes(total)} MB, but only ${megabytes(limits.roomBytes)} MB is free for them.`,
      'too-large',
    );
  const batchBytes = Math.min(PIECE_BYTES, limits.messageBytes) / 2;
  const batches: Addition[][] = [];
  let filled = Infinity;
  for (const addition of inOrder(additions)) {
    if (filled + addition.bytes > batchBytes) {
      batches.push([]);
      filled = 0;
    }
    batches.at(-1)!.push(addition);
    filled += addition.bytes;
  }
  for (const batch of batches) into.doc.transact(() => batch.forEach(({ write }) => write()));
}
