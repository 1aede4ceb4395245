import { createHash } from 'node:crypto';
import type { Entry } from '@postil/sidecar-files';

/** Where a note is. `key` is its id as the index files it. */
export interface NoteAddress {
  layerId: string;
  sidecar: string;
  key: string;
}

/** A note as one person may read it. */
export interface Note extends Entry {
  layer: { id: string; title: string; work: string };
  key: string;
  isHidden: boolean;
  /** Of a reply whose parent the index knows. */
  parent?: { sidecar: string; key: string };
  /** Of a reply whose thread has moved: where the thread is now. */
  threadPage?: { work: string; path: string; title?: string };
}

export const addressOf = ({ layer, sidecar, key }: Note): NoteAddress => ({
  layerId: layer.id,
  sidecar,
  key,
});

/** Changes with anything that a reader is told of the note, and not with a rebuild of the index. */
export const digestOf = (value: unknown): string =>
  createHash('sha256').update(JSON.stringify(value)).digest('base64url').slice(0, 22);
