import type { Annotation, NoteAuthors } from '@postil/annotations';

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

/** Who is said to have written it. Importing a note does not make it one's own. */
export const creatorOf = ({ annotation, author, authors }: Entry): string | undefined =>
  authors ? authors.writers[0] : annotation.imported ? annotation.imported.creator : author;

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
