import {
  authorsOf,
  everyAuthor,
  type Senders,
  Sidecar,
  spansOf,
  wordsOf,
  noteKey,
} from '@postil/annotations';
import type { User } from '@postil/api-schema';
import { type Entry, nameAuthors } from '@postil/sidecar-files';
import { COMMONS } from '@postil/sync-protocol';

/** What an export needs to say who wrote a layer's group notes. */
export interface Authorship {
  senders: Senders;
  people: User[];
  /** Only the notes that this person had a part in are wanted. */
  only: {
    userId: string;
    /** They have left the group, and may read nothing in it but their own words. */
    hasLeft: boolean;
    /** The ids of the notes that are hidden from them, of which the same holds. */
    hidden: string[];
  };
}

const OTHERS_WORDS = '[…]';

/** The notes of a commons under the names of those who sent them, whatever the notes claim. */
export function groupNotes(updates: Uint8Array[], { senders, people, only }: Authorship): Entry[] {
  const commons = Sidecar.load(updates);
  const names = new Map(people.map(({ id, username }) => [id, username]));
  const hidden = new Set(only.hidden);
  return commons.all().flatMap((stored): Entry[] => {
    const spans = spansOf(commons.doc, stored.id)!;
    const authors = authorsOf(spans, senders);
    if (!everyAuthor(authors).includes(only.userId)) return [];
    const annotation = { ...stored, imported: undefined };
    const entry = { sidecar: COMMONS, annotation, authors: nameAuthors(authors, (id) => names.get(id)) };
    const isClosed = only.hasLeft || hidden.has(noteKey(stored.id));
    if (!isClosed || authors.writers.every((writer) => writer === only.userId)) return [entry];

    const { id, kind, target, color, deleted, created } = stored;
    const note = wordsOf(stored.note, spans, senders)
      .map(({ words, by }) => (by === only.userId ? words : OTHERS_WORDS))
      .join('');
    const own = { id, kind, target, color, deleted, created, modified: created, note, tags: [] };
    return [{ ...entry, annotation: own, authors: { ...entry.authors, writers: [names.get(only.userId)] } }];
  });
}
