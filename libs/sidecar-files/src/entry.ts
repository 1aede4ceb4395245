import { type Annotation, isOwnNote, type NoteAuthors } from '@postil/annotations';

/** An annotation and the sidecar that holds it. */
export interface Entry {
  sidecar: string;
  /** The name of the sidecar's owner. */
  author?: string;
  /** For a group note: the names that the server has for who sent it. A writer with no name is not known. */
  authors?: { startedBy?: string; writers: (string | undefined)[] };
  annotation: Annotation;
  /** For a file that spans layers. */
  layer?: { id: string; title: string };
}

/** Whether it is someone else's note, which the sidecar's owner imported. */
export const isCopy = ({ annotation, author }: Entry): boolean => !isOwnNote(annotation, author);

export const importerOf = (entry: Entry): string | undefined => (isCopy(entry) ? entry.author : undefined);

/** Who is said to have written it. Importing a note does not make it one's own. */
export const creatorOf = (entry: Entry): string | undefined =>
  entry.authors
    ? entry.authors.writers[0]
    : isCopy(entry)
      ? entry.annotation.imported!.creator
      : entry.author;

/** Who else wrote in a group note. */
export const contributorsOf = ({ authors }: Entry): string[] =>
  authors?.writers.slice(1).filter((name) => name !== undefined) ?? [];

/** Everyone who wrote it, for people to read. */
export const writersOf = (entry: Entry): string =>
  [creatorOf(entry) ?? [], contributorsOf(entry)].flat().join(', ');

export const nameAuthors = (
  { startedBy, writers }: NoteAuthors,
  nameOf: (userId: string) => string | undefined,
): NonNullable<Entry['authors']> => ({
  startedBy: startedBy === undefined ? undefined : nameOf(startedBy),
  writers: writers.map((writer) => nameOf(writer)),
});
