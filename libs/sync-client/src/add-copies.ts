import { type Annotation, type AnnotationDraft, Sidecar } from '@postil/annotations';
import { toBase64UrlEncoded } from 'lib0/buffer';
import { digest } from 'lib0/hash/sha256';
import * as Y from 'yjs';
import { ADOPTED, type Entry, type LayerReplica } from './layer-replica';

/** An annotation as it can stand in another layer, where a reply would have no thread. */
export function apartFromThread(annotation: AnnotationDraft): AnnotationDraft {
  const { replyTo, turn: _turn, ...rest } = annotation;
  return replyTo ? { ...rest, kind: 'page-note' } : annotation;
}

export function draftOf({ id: _id, ...draft }: Annotation): AnnotationDraft {
  return draft;
}

/**
 * Adds notes that another tab or device may be adding at the same moment. The update, with its client and keys, is a
 * function of `source` and the drafts alone, so Yjs takes the second one for a repeat of the first.
 */
export function addCopies(
  layer: LayerReplica,
  sidecar: string,
  source: string,
  drafts: AnnotationDraft[],
): Entry[] {
  const encode = (client: number, prefix: string): Uint8Array => {
    const copies = new Sidecar();
    copies.doc.clientID = client;
    copies.doc.transact(() =>
      drafts.forEach((draft, index) => copies.add({ created: '', ...draft }, `${prefix}${index}`)),
    );
    return Y.encodeStateAsUpdate(copies.doc);
  };
  const hash = digest(encode(0, source));
  const prefix = toBase64UrlEncoded(hash.subarray(4, 19));
  const client = new DataView(hash.buffer, hash.byteOffset).getUint32(0);
  Y.applyUpdate(layer.sidecar(sidecar).doc, encode(client, prefix), ADOPTED);
  return drafts.flatMap((_draft, index) => layer.entry(sidecar, `${prefix}${index}`) ?? []);
}
