import { type Annotation, type NoteSpans, Sidecar, type Span, spansOf } from '@postil/annotations';
import * as Y from 'yjs';
import { loadSidecar } from '../updates/documents';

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

/** Without collecting garbage, which recurses: one deeply nested value would keep everyone from the history. */
export const loadCommons = (log: Uint8Array[]): Sidecar =>
  new Sidecar(loadSidecar(log, new Y.Doc({ gc: false })));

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
