import * as Y from 'yjs';
import { ADOPTED } from './layer-replica';
import { GUEST } from './store/records';
import type { Workspace } from './workspace';

/**
 * Moves the notes and cards made with no account into a user's private layers. They are merged as Yjs
 * updates and erased only once stored, so a move that a power cut interrupts can simply be run again.
 */
export async function adoptGuestNotes(guest: Workspace, user: Workspace): Promise<void> {
  for (const source of guest.layers.values()) {
    if (source.entries.size + source.cards.size === 0) continue;
    const layer = user.privateLayer(source.record.work);
    Y.applyUpdate(layer.own.doc, Y.encodeStateAsUpdate(source.own.doc), ADOPTED);
    for (const { annotation } of source.entries.values()) {
      const { id, replyTo, audio, modified } = annotation;
      if (replyTo?.sidecar === GUEST) {
        layer.own.change(id, { replyTo: { ...replyTo, sidecar: user.ownSidecar } }, modified);
      }
      const clip = audio && (await guest.store.getClip(audio.hash));
      if (clip) layer.attachClip(clip, user.ownSidecar, id);
    }
  }
  await user.stored();
  await guest.erase();
}
