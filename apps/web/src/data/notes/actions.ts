import {
  type AnnotationDraft,
  type AudioClip,
  fileIdOf,
  placeOf,
  type Target,
  threadPlaceOf,
  turnAfter,
  underName,
} from '@postil/annotations';
import type { Entry, LayerReplica } from '@postil/sync-client';
import { markAction } from '../../lib/double-click';
import { workNames } from '../archives/work-names';
import type { PendingPick, Profile } from '../session/profile';
import { WRITABLE } from '../session/writable';
import { farEndMarkId } from './page-notes';
import { hasWords, offerUndo } from './undo';
import type { Fields, Step } from './undo-stack';

// Everything that the user can do to an annotation, each with its undo.

export function record(undo: Profile['undo'], step: Step): void {
  markAction();
  undo.record(step);
}

function perform({ undo }: Profile, step: Step): void {
  for (const { layer, sidecar, annotation } of step.entries)
    layer.sidecar(sidecar).change(annotation.id, step.after);
  record(undo, step);
}

export function addAnnotation(
  { workspace, undo }: Profile,
  layer: LayerReplica,
  draft: AnnotationDraft,
  sidecar = workspace.ownSidecar,
): Entry {
  const { work } = layer.record;
  const entry = layer.entry(
    sidecar,
    layer.sidecar(sidecar).add(underName(draft, work, workNames().all(work))),
  );
  if (!entry) throw new Error('The annotation could not be made.');
  record(undo, { entries: [entry], before: { deleted: true }, after: { deleted: false } });
  return entry;
}

export function changeAnnotation(profile: Profile, entry: Entry, change: Fields): void {
  const { annotation } = entry.layer.entry(entry.sidecar, entry.annotation.id) ?? entry;
  const { kind, color, tags, deleted, reattached = null, linkTo, question = false } = annotation;
  const before = Object.fromEntries(
    Object.entries({ kind, color, tags, deleted, reattached, linkTo, question }).filter(
      ([field]) => field in change,
    ),
  );
  perform(profile, { entries: [entry], before, after: change });
}

/** Words never go to the bin unannounced, even with a mark that goes `quietly`. */
export function moveToBin(profile: Profile, entries: Entry[], { quietly = false } = {}): void {
  perform(profile, { entries, before: { deleted: false }, after: { deleted: true } });
  if (!quietly || entries.some(({ annotation }) => hasWords(annotation))) offerUndo(profile);
}

/** What was written on a bookmark stays, as a note on the page. */
export function removeBookmarks(profile: Profile, bookmarks: Entry[]): void {
  const written = bookmarks.filter(({ annotation }) => hasWords(annotation));
  const bare = bookmarks.filter(({ annotation }) => !hasWords(annotation));
  if (bare.length > 0) moveToBin(profile, bare, { quietly: true });
  if (written.length === 0) return;
  perform(profile, { entries: written, before: { kind: 'bookmark' }, after: { kind: 'page-note' } });
  offerUndo(profile);
}

export interface Recording extends AudioClip {
  bytes: Uint8Array;
}

export function addVoiceNote(
  profile: Profile,
  layer: LayerReplica,
  target: Target,
  { bytes, ...audio }: Recording,
): Entry {
  const entry = addAnnotation(profile, layer, { kind: 'voice', target, color: 'blue', audio });
  layer.attachClip({ hash: audio.hash, mimeType: audio.mimeType, bytes }, entry.sidecar, entry.annotation.id);
  return entry;
}

/** A reply that comes after `earlier` in the thread. */
export function replyDraft(thread: Entry, earlier: Entry[]): AnnotationDraft {
  const { work, path, title, archiveId } = placeOf(thread.annotation);
  return {
    kind: 'reply',
    target: { work, path, title, archiveId },
    replyTo: { sidecar: thread.sidecar, id: thread.annotation.id },
    turn: turnAfter(earlier),
  };
}

export function addReply(profile: Profile, thread: Entry, earlier: Entry[], note: string): void {
  addAnnotation(profile, thread.layer, {
    ...replyDraft(thread, earlier),
    threadPlace: threadPlaceOf(thread.annotation),
    note,
  });
}

export async function copyToLayer(profile: Profile, entry: Entry, layer: LayerReplica): Promise<void> {
  const { id, ...draft } = entry.annotation;
  // It stays the same note, so that it supersedes a classmate's copy from the user's file.
  if (entry.sidecar === layer.ownSidecar) draft.imported ??= { id: fileIdOf(id), own: true };
  const clip = draft.audio && (await profile.engine.clips.get(entry.layer, draft.audio.hash));
  const copy = addAnnotation(profile, layer, draft);
  if (clip) layer.attachClip(clip, copy.sidecar, copy.annotation.id);
}

/** Completes the action that waited for a passage, and names the mark that now stands on it. */
export function finishPick(profile: Profile, pick: PendingPick, passage: Target): string {
  profile.pendingPick.set(undefined);
  if (pick.purpose === 'link') {
    return farEndMarkId(
      addAnnotation(profile, pick.layer, {
        kind: 'link',
        target: pick.from,
        linkTo: passage,
        color: 'green',
      }),
    );
  }
  const { work } = pick.entry.layer.record;
  const moved = underName({ reattached: passage }, work, workNames().all(work));
  changeAnnotation(profile, pick.entry, pick.farEnd ? { linkTo: passage } : moved);
  return pick.farEnd ? farEndMarkId(pick.entry) : pick.entry.key;
}

/** From the device's disk too. There is no undo. */
export const deleteForGood = (profile: Profile, entries: Entry[]): Promise<void> =>
  profile[WRITABLE].workspace.purge(entries);

/** The user has seen that this deleted note came back. */
export function acknowledgeReturn({ layer, key }: Entry): void {
  layer.amend({ cameBack: layer.record.cameBack?.filter((other) => other !== key) });
}
