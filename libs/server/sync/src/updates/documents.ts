import { applyUpdates } from '@postil/annotations';
import * as Y from 'yjs';
import { holdsAll, logCoverage, type Coverage } from './coverage';

/** A document from a sidecar's log. An update that throws is passed over, and the rest still count. */
export function loadSidecar(log: readonly Uint8Array[], doc: Y.Doc = new Y.Doc()): Y.Doc {
  doc.transact(() => applyUpdates(doc, log));
  return doc;
}

/**
 * What a replica of this log holds. That is more than the log says: applying it also deletes the loser of two
 * writes to one key, and whatever was written into something deleted.
 */
export const replicaCoverage = (log: readonly Uint8Array[]): Coverage =>
  logCoverage([...log, Y.encodeStateAsUpdate(loadSidecar(log))]);

/** One update in place of the log, without the content of anything deleted. Throws rather than lose anything. */
export function compactLog(log: readonly Uint8Array[]): Uint8Array {
  const doc = new Y.Doc({ gc: true });
  doc.transact(() => log.forEach((update) => Y.applyUpdate(doc, update)));
  const merged = Y.encodeStateAsUpdate(doc);
  // Only what waits for a missing update is outside the document, and so could be left out of its state.
  const isWhole = !doc.store.pendingStructs && !doc.store.pendingDs;
  if (!isWhole && !holdsAll(logCoverage([merged]), logCoverage(log))) {
    throw new Error('The compacted sidecar would lack operations that its log holds.');
  }
  return merged;
}
