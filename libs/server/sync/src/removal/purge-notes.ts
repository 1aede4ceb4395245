import { applyUpdates, noteKey, Sidecar } from '@postil/annotations';
import * as Y from 'yjs';
import { loadSidecar } from '../updates/documents';

export interface Purge {
  /** Absent if the sidecar holds none of the notes. */
  update?: Uint8Array;
  /** The hashes of their recordings, by note. */
  clips: [key: string, hash: string][];
}

function idsWith(sidecar: Sidecar, keys: string[]): string[] {
  const wanted = new Set(keys);
  return [...sidecar.ids()].filter((id) => wanted.has(noteKey(id)));
}

export function purgeNotes(log: Uint8Array[], keys: string[]): Purge {
  const sidecar = new Sidecar(loadSidecar(log));
  const purge: Purge = { clips: [] };
  sidecar.doc.on('update', (update: Uint8Array) => (purge.update = update));
  sidecar.doc.transact(() => {
    for (const id of idsWith(sidecar, keys)) {
      const hash = sidecar.get(id)?.audio?.hash;
      if (hash) purge.clips.push([noteKey(id), hash]);
      sidecar.purge(id);
    }
  });
  return purge;
}

/** What `update` adds to the log, with blanks in place of anything that it writes in these notes. */
export function withoutNotes(log: Uint8Array[], update: Uint8Array, keys: string[]): Uint8Array {
  const sidecar = new Sidecar(loadSidecar(log));
  const before = Y.encodeStateVector(sidecar.doc);
  applyUpdates(sidecar.doc, [update]);
  idsWith(sidecar, keys).forEach((id) => sidecar.purge(id));
  return Y.encodeStateAsUpdate(sidecar.doc, before);
}
