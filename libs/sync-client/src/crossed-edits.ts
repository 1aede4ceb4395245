import { type Annotation, Sidecar } from '@postil/annotations';
import { simpleDiffString } from 'lib0/diff';
import * as Y from 'yjs';
import type { OutboxRecord } from './store/records';

// One device deletes a note while another adds words to it. Whichever reaches the server second still has its own
// edit in the outbox when the other's arrives, so it is the one that can tell, and it brings the words back.

/** What one transaction did to one annotation. */
export interface Edit {
  id: string;
  before?: Annotation;
  after?: Annotation;
}

function addsWords({ before, after }: Edit): boolean {
  if (!before || !after) return false;
  return (
    simpleDiffString(before.note, after.note).insert !== '' ||
    after.tags.some((tag) => !before.tags.includes(tag))
  );
}

const isInSight = (annotation: Annotation | undefined): boolean => annotation?.deleted === false;
const removes = ({ before, after }: Edit): boolean => isInSight(before) && !isInSight(after);
const restores = ({ before, after }: Edit): boolean => before?.deleted === true && isInSight(after);

/** What an outbox record must know of a local transaction. */
export const intentOf = (edits: Edit[]): Pick<OutboxRecord, 'written' | 'binned'> => ({
  written: edits.filter((edit) => addsWords(edit) || restores(edit)).map(({ id }) => id),
  binned: edits.filter(removes).map(({ id }) => id),
});

/** Whether an edit from the server, with this device's unsent ones, leaves words out of sight that their deleter never saw. */
export function hidesWords(edit: Edit, unsent: OutboxRecord[], isBeingTypedIn: boolean): boolean {
  if (edit.after?.deleted && addsWords(edit) && unsent.some(({ binned }) => binned?.includes(edit.id)))
    return true;
  const wrote = ({ written, annotationIds, clipHash }: OutboxRecord): boolean =>
    !clipHash && (written ?? annotationIds).includes(edit.id);
  return removes(edit) && (isBeingTypedIn || unsent.some(wrote));
}

const KEPT_IN_OUTLINE = [
  'kind',
  'target',
  'reattached',
  'color',
  'created',
  'note',
  'linkTo',
  'replyTo',
  'turn',
  'question',
];

/**
 * A copy of a sidecar with only the notes that are about to be purged, emptied of all that their author wrote.
 * Yjs discards what is typed into a purged note, but applied to this copy it shows again.
 */
export function outlineOf(sidecar: Sidecar, purged: string[]): Uint8Array {
  const outline = Sidecar.load([Y.encodeStateAsUpdate(sidecar.doc)]);
  const wanted = new Set(purged);
  outline.doc.transact(() => {
    for (const { id } of outline.all()) {
      const text = wanted.has(id) ? outline.noteText(id) : undefined;
      if (!text) {
        outline.purge(id);
        continue;
      }
      text.delete(0, text.length);
      const fields = text.parent as Y.Map<unknown>;
      for (const key of [...fields.keys()]) if (!KEPT_IN_OUTLINE.includes(key)) fields.delete(key);
    }
  });
  return Y.encodeStateAsUpdate(outline.doc);
}

export const withUpdate = (outline: Uint8Array, update: Uint8Array): Uint8Array =>
  Y.encodeStateAsUpdate(Sidecar.load([outline, update]).doc);

/** The purged notes that have had words added, with those words alone. */
export function wordsAddedTo(outline: Uint8Array, purged: string[]): Annotation[] {
  const sidecar = Sidecar.load([outline]);
  return purged
    .flatMap((id) => sidecar.get(id) ?? [])
    .filter(({ note, tags }) => note.trim() || tags.length > 0);
}
