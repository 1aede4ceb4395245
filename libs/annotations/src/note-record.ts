import { pageKey } from '@postil/anchoring';
import { fileOf, pdfPageOf } from '@postil/documents/core';
import { toBase64UrlEncoded } from 'lib0/buffer';
import { digest } from 'lib0/hash/sha256';
import { encodeUtf8 } from 'lib0/string';
import { type Annotation, placeOf, type Target } from './annotation';
import type { Sidecar } from './sidecar';

/** A note's latest state, which is all that someone who cannot change it needs. */
export interface NoteRecord {
  sidecar: string;
  id: string;
  /** Absent if the note is gone, or is not for this reader to see. */
  annotation?: Annotation;
}

/** From the server's index. Of two records of one note in one epoch, the higher version is the later. */
export interface VersionedRecord extends NoteRecord {
  version: number;
}

/** All that changed in a layer's index after one version, up to and including another. */
export interface NoteChanges {
  /** Versions count only within it. It changes with a rebuild, a restore, or what the reader may see. */
  epoch: string;
  /** 0 if the list starts over. Once it is complete, whatever it did not name is gone. */
  after: number;
  upTo: number;
  isComplete: boolean;
  items: VersionedRecord[];
}

/** The records of these notes of a sidecar, or of all. The server's index and the device both come from this. */
export function recordsOf(
  name: string,
  sidecar: Sidecar,
  ids: Iterable<string> = sidecar.ids(),
): NoteRecord[] {
  return [...ids].map((id) => ({ sidecar: name, id, annotation: sidecar.get(id) }));
}

/** Stands for a text that a column or an address cannot hold. */
export const hashKey = (text: string): string =>
  `#${toBase64UrlEncoded(digest(encodeUtf8(JSON.stringify(text))))}`;

const LONGEST_ID = 500;

/** A note's id as the server files, hides and removes it. A program may give a note any id, and Postil's own are unchanged. */
export const noteKey = (id: string): string =>
  id.length > LONGEST_ID || /[\0\p{Cs}]|^\.{0,2}$/u.test(id) ? hashKey(id) : id;

/** The name under which a page's notes are filed: the same in each edition, and for all of a PDF. */
export const pageOf = ({ work, path }: Pick<Target, 'work' | 'path'>): string =>
  `${work}/${pageKey(pdfPageOf(path) ? fileOf(path) : path)}`;

/** A note's own page, and then the page that it links to. */
export const pagesOf = (annotation: Annotation): string[] => [
  ...new Set([placeOf(annotation), annotation.linkTo].flatMap((place) => (place ? pageOf(place) : []))),
];

/** All that a search of notes looks in. */
export function searchedText(annotation: Annotation): string {
  const { note, tags, linkTo, imported } = annotation;
  const { quote, section, title, path } = placeOf(annotation);
  return [
    ...tags.map((tag) => `#${tag}`),
    quote?.exact,
    section?.heading,
    section?.text,
    title ?? path,
    linkTo?.quote?.exact,
    linkTo?.title,
    imported?.creator,
    note,
  ].join('\n');
}
