import type { Entry } from '@postil/sync-client';
import { matching } from '../../lib/match';
import { statedCreator } from './entries';
import { peopleOf } from './group-authors';
import type { PageNote } from './page-notes';
import { personIn } from './people';
import type { SeenNotes } from './seen-notes';

/** A thread passes if it meets all that is set. Each may be met by its first note or by a reply. */
export interface NoteFilter {
  mine?: boolean;
  teacher?: boolean;
  questions?: boolean;
  /** A reading of the `SeenNotes` clock, so that a note does not vanish as it is read. */
  unreadAt?: number;
  /** A user's id. */
  person?: string;
  tag?: string;
  text?: string;
}

export const entriesOf = ({ entry, replies }: PageNote): Entry[] => [entry, ...replies];

export const isByTeacher = (entry: Entry): boolean =>
  Boolean(personIn(entry.layer, entry.sidecar)?.isTeacher) && statedCreator(entry) === undefined;

export const isMine = (entry: Entry): boolean => peopleOf(entry).includes(entry.layer.ownSidecar);

export const isFiltering = ({ unreadAt, text, ...rest }: NoteFilter): boolean =>
  unreadAt !== undefined || Boolean(text?.trim()) || Object.values(rest).some(Boolean);

function wordsOf(entry: Entry): string {
  const { note, tags } = entry.annotation;
  const author = statedCreator(entry) ?? personIn(entry.layer, entry.sidecar)?.name;
  return [note, author, ...tags.map((tag) => `#${tag}`)].join('\n');
}

function testsOf(
  { mine, teacher, unreadAt, person, tag }: NoteFilter,
  seen: SeenNotes,
): ((entry: Entry) => boolean)[] {
  return [
    mine && isMine,
    teacher && isByTeacher,
    unreadAt !== undefined && ((entry: Entry) => seen.isUnread(entry, unreadAt)),
    !!person && ((entry: Entry) => peopleOf(entry).includes(person)),
    !!tag && ((entry: Entry) => entry.annotation.tags.includes(tag)),
  ].filter((test) => !!test);
}

export function filterNotes(notes: PageNote[], filter: NoteFilter, seen: SeenNotes): PageNote[] {
  const tests = testsOf(filter, seen);
  const passing = notes.filter(
    (note) =>
      (!filter.questions || note.entry.annotation.question) &&
      tests.every((test) => entriesOf(note).some(test)),
  );
  return matching(passing, filter.text ?? '', (note) =>
    [note.place.quote?.exact, ...entriesOf(note).map(wordsOf)].join('\n'),
  );
}

/** Whether this reply is a reason for its thread's passing, and so must not be folded away. */
export const isSought = (reply: Entry, filter: NoteFilter, seen: SeenNotes): boolean =>
  testsOf(filter, seen).some((test) => test(reply)) ||
  (Boolean(filter.text?.trim()) && matching([reply], filter.text!, wordsOf).length > 0);
