import { type AnnotationChange, type AnnotationDraft, placeOf, type Target } from '@postil/annotations';
import type { Entry, LayerReplica } from '@postil/sync-client';
import { COMMONS } from '@postil/sync-protocol';
import { farEndMarkId } from '../reader/page-notes';
import type { Profile } from '../session/profile';
import type { Recording } from '../voice/recording';
import { type PendingPick, pendingPick } from './pending-pick';
import type { Step } from './undo-stack';

// Everything that the user can do to an annotation, each with its undo.

const apply = ({ layer, sidecar, annotation }: Entry, change: AnnotationChange): void =>
  layer.sidecar(sidecar).change(annotation.id, change);

export function addAnnotation(
  { workspace, account, undo }: Profile,
  layer: LayerReplica,
  draft: AnnotationDraft,
  sidecar = workspace.ownSidecar,
): Entry {
  const startedBy = sidecar === COMMONS ? account?.username : undefined;
  const entry = layer.entry(sidecar, layer.sidecar(sidecar).add({ ...draft, startedBy }));
  if (!entry) throw new Error('The annotation could not be made.');
  undo.record({ undo: () => apply(entry, { deleted: true }), redo: () => apply(entry, { deleted: false }) });
  return entry;
}

export function changeAnnotation(
  { undo }: Profile,
  entry: Entry,
  change: Omit<AnnotationChange, 'note' | 'replyTo'>,
): void {
  const { color, tags, deleted, reattached = null } = entry.annotation;
  const before = Object.fromEntries(
    Object.entries({ color, tags, deleted, reattached }).filter(([field]) => field in change),
  );
  apply(entry, change);
  undo.record({ undo: () => apply(entry, before), redo: () => apply(entry, change) });
}

export function moveToBin({ undo }: Profile, entries: Entry[]): Step {
  const setDeleted = (deleted: boolean) => (): void => entries.forEach((entry) => apply(entry, { deleted }));
  const step = { undo: setDeleted(false), redo: setDeleted(true) };
  step.redo();
  undo.record(step);
  return step;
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

export function addReply(profile: Profile, thread: Entry, earlier: Entry[], note: string): void {
  const { work, path, title, archiveId } = placeOf(thread.annotation);
  addAnnotation(profile, thread.layer, {
    kind: 'reply',
    target: { work, path, title, archiveId },
    replyTo: { sidecar: thread.sidecar, id: thread.annotation.id },
    turn: Math.max(-1, ...earlier.map((reply) => reply.annotation.turn ?? 0)) + 1,
    note,
  });
}

export async function copyToLayer(profile: Profile, entry: Entry, layer: LayerReplica): Promise<void> {
  const { id: _id, ...draft } = entry.annotation;
  const clip = draft.audio && (await profile.engine.clips.get(entry.layer, draft.audio.hash));
  const copy = addAnnotation(profile, layer, draft);
  if (clip) layer.attachClip(clip, copy.sidecar, copy.annotation.id);
}

/** Completes the action that waited for a passage, and names the mark that now stands on it. */
export function finishPick(profile: Profile, pick: PendingPick, passage: Target): string {
  pendingPick.set(undefined);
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
  changeAnnotation(profile, pick.entry, { reattached: passage });
  return pick.entry.key;
}
