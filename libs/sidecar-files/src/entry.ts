import type { Annotation } from '@postil/annotations';

/** An annotation and the sidecar that holds it. */
export interface Entry {
  sidecar: string;
  /** The name of the sidecar's owner. */
  author?: string;
  annotation: Annotation;
  /** For a file that spans layers. */
  layer?: { id: string; title: string };
}

/** Who is said to have written it. Importing a note does not make it one's own. */
export const creatorOf = ({ annotation, author }: Entry): string | undefined =>
  annotation.imported ? annotation.imported.creator : (annotation.startedBy ?? author);
