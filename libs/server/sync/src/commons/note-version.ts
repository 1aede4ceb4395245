import { type Annotation, type NoteSpans, type Sidecar, type Span, spansOf } from '@postil/annotations';

/** A group note at one moment. */
export interface NoteVersion {
  annotation: Annotation;
  spans: NoteSpans;
}

export interface NewRevision extends NoteVersion {
  /** User ids. */
  authors: string[];
  changedBy: string;
  purged: boolean;
  /** In milliseconds. */
  at: number;
}

export function versionOf(commons: Sidecar, id: string): NoteVersion | undefined {
  const annotation = commons.get(id);
  const spans = spansOf(commons.doc, id);
  return annotation && spans && { annotation: { ...annotation, imported: undefined }, spans };
}

export const allSpans = ({ start, text, fields }: NoteSpans): Span[] => [
  start,
  ...text,
  ...Object.values(fields),
];
