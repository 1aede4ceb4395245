import type { AnnotationRef, NoteChanges, VersionedRecord } from '@postil/annotations';
import { DeviceDatabase } from '../store/database';
import { type Edited, LayerEdit, STORES } from './layer-edit';
import {
  MIGRATIONS,
  noProgress,
  type OthersSchema,
  type PageCount,
  type Progress,
  type StoredNote,
} from './records';

/** Notes from the server: a stretch of the layer's changes, or else those of some pages, ahead of their turn. */
export type Received = NoteChanges | Pick<NoteChanges, 'epoch' | 'items'>;

const NOTES_AT_ONCE = 400;
/** A guess, as reading every note to weigh it would take seconds. */
const BYTES_PER_NOTE = 700;

/** An array sorts after every string. */
const inLayer = (layer: string, after?: string[]): IDBKeyRange =>
  IDBKeyRange.bound(after ?? [layer], [layer, []], true);

/**
 * Other people's notes, by page. They are a copy of what the server has, so they have a database of their own:
 * nothing that happens to it can touch the user's own notes or unsent work.
 */
export class OthersStore {
  private readonly database: DeviceDatabase<OthersSchema>;

  constructor(
    name: string,
    private readonly onEdited: (edited: Edited) => void,
  ) {
    this.database = new DeviceDatabase(name, MIGRATIONS);
  }

  async progress(): Promise<Progress[]> {
    return (await this.database.open()).getAll('progress');
  }

  /** `startsOver` says whether a reply to the stored progress would begin a new round. Without it, other epochs are passed over. */
  async receive(
    layer: string,
    received: Received,
    startsOver?: (progress: Progress) => boolean,
  ): Promise<Progress> {
    const { progress } = await this.edit(layer, async (edit) => {
      const { progress } = edit;
      if (startsOver?.(progress))
        Object.assign(progress, {
          epoch: received.epoch,
          upTo: 0,
          round: progress.round + 1,
          isComplete: false,
          hasOldRound: Object.keys(progress.authors).length > 0,
        });
      if (received.epoch !== progress.epoch) return;
      // An older one may be of a note that has gone since.
      await edit.put(received.items.filter(({ version }) => version > progress.upTo));
      if (!('upTo' in received) || received.after > progress.upTo || received.upTo < progress.upTo) return;
      progress.upTo = received.upTo;
      progress.isComplete ||= received.isComplete;
    });
    return progress.isComplete && progress.hasOldRound ? this.dropOldRounds(progress) : progress;
  }

  /** Takes notes that an earlier version of Postil stored, unless the server has been heard since. */
  async adopt(layer: string, records: VersionedRecord[], wasSeen: (key: string) => boolean): Promise<void> {
    await this.edit(layer, async (edit) => {
      if (edit.progress.round === 0) await edit.put(records, wasSeen);
    });
  }

  async onPages(pages: string[]): Promise<StoredNote[]> {
    const index = (await this.database.open()).transaction('notes').store.index('page');
    return (await Promise.all(pages.map((page) => index.getAll(page)))).flat();
  }

  /** The notes that are named, and the replies to the notes whose `entryKey`s are given. */
  async related(named: (AnnotationRef & { layer: string })[], repliesTo: string[]): Promise<StoredNote[]> {
    const { store } = (await this.database.open()).transaction('notes');
    const found = await Promise.all([
      ...named.map(({ layer, sidecar, id }) => store.get([layer, sidecar, id])),
      ...repliesTo.map((key) => store.index('parent').getAll(key)),
    ]);
    return found.flatMap((each) => each ?? []);
  }

  async counts(layer: string, pages?: string[]): Promise<PageCount[]> {
    const { store } = (await this.database.open()).transaction('counts');
    if (!pages) return store.getAll(inLayer(layer));
    return (await Promise.all(pages.map((page) => store.get([layer, page])))).flatMap((each) => each ?? []);
  }

  /** The paths of a work's pages that were marked in any edition but this one. */
  async pathsInOtherEditions(work: string, archiveId: string): Promise<string[]> {
    const index = (await this.database.open()).transaction('counts').store.index('edition');
    const paths: string[] = [];
    // `\v` is the character after `\n`.
    for (const [from, to] of [
      [`${work}\n`, `${work}\n${archiveId}\n`],
      [`${work}\n${archiveId}\v`, `${work}\v`],
    ]) {
      let cursor = await index.openKeyCursor(IDBKeyRange.bound(from, to, false, true), 'nextunique');
      for (; cursor; cursor = await cursor.continue())
        paths.push(cursor.key.slice(cursor.key.indexOf('\n', work.length + 1) + 1));
    }
    return paths;
  }

  async usesClip(hash: string): Promise<boolean> {
    return (await (await this.database.open()).countFromIndex('notes', 'clip', hash)) > 0;
  }

  async sizeBytes(): Promise<number> {
    const counts = (await this.progress()).flatMap(({ authors }) => Object.values(authors));
    return counts.reduce((sum, count) => sum + count * BYTES_PER_NOTE, 0);
  }

  async drop(layer: string): Promise<void> {
    await this.database.writeDurably(STORES, (transaction) =>
      Promise.all([
        transaction.objectStore('notes').delete(inLayer(layer)),
        transaction.objectStore('counts').delete(inLayer(layer)),
        transaction.objectStore('progress').delete(layer),
      ]),
    );
  }

  close(): Promise<void> {
    return this.database.close();
  }

  /** What the server did not name again is gone. */
  private async dropOldRounds({ layer, round }: Progress): Promise<Progress> {
    for (let after: string[] | undefined; ;) {
      const { progress } = await this.edit(layer, async (edit) => {
        const notes = await edit.transaction
          .objectStore('notes')
          .getAll(inLayer(layer, after), NOTES_AT_ONCE);
        await edit.replace(
          notes.filter((note) => note.round < round),
          [],
        );
        const last = notes.at(-1);
        after = last && [layer, last.sidecar, last.id];
        if (!last && edit.progress.round === round) edit.progress.hasOldRound = false;
      });
      if (!after) return progress;
    }
  }

  private async edit(layer: string, work: (edit: LayerEdit) => Promise<void>): Promise<Edited> {
    let edited!: Edited;
    await this.database.writeDurably(STORES, async (transaction) => {
      const progress = (await transaction.objectStore('progress').get(layer)) ?? noProgress(layer);
      const edit = new LayerEdit(transaction, progress);
      await work(edit);
      edited = await edit.finish();
    });
    this.onEdited(edited);
    return edited;
  }
}
