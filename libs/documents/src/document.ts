import type { Item } from '@postil/zim';

/** A `page` reads as HTML whatever it was made from. A `file` has no text: a picture, a style sheet, a sound. */
export type DocumentKind = 'page' | 'text' | 'pdf' | 'epub' | 'shelf' | 'file';

/** What is known of a document before its content is read. */
export interface DocumentInfo {
  kind: DocumentKind;
  title: string;
  /** The path of the book that it is, or is a part of. */
  book?: string;
  /** Its book's language, for a page that states none. */
  language?: string;
  /** It is a video's or a sound's page, which names what to play beside it. */
  hasPlayer?: boolean;
  /** Where in it the path that was asked for leads. */
  fragment?: string;
}

/** Random access to a document's content. */
export interface DocumentBytes {
  size: number;
  read(offset: number, length: number): Promise<Uint8Array>;
}

/** What a person reads, or a file that it needs. */
export interface ArchiveDocument extends DocumentInfo {
  path: string;
  /** Of what `read` gives. */
  mimeType: string;
  /** The entry that has its path, or the file that holds it. */
  item: Item;
  /** The entries that it is made from, without those that its content refers to. */
  entries: string[];
  /** Its content is that of `item`, unchanged. */
  isStored: boolean;
  /** The whole content, which the caller must not change. */
  read(): Promise<Uint8Array>;
  bytes(): Promise<DocumentBytes>;
}

/** A page, a chapter of an EPUB or a page of a PDF, with the text in which notes are anchored. */
export interface Part {
  path: string;
  title: string;
  text: string;
  /** In a PDF, counted from 1. */
  page?: number;
}

export interface ContentsEntry {
  title: string;
  /** From 1. */
  level: number;
  /** Absent for a heading with no page of its own. */
  path?: string;
  fragment?: string;
}

export interface Book {
  path: string;
  title: string;
  author: string;
  /** Its pages turn from left to right, as an Arabic book's do. */
  isRightToLeft?: boolean;
  /** It is a playlist or a topic, whose videos are not kept with its pages. */
  isCourse?: boolean;
  contents: ContentsEntry[];
  /** The pages that Previous and Next step through. */
  order: { path: string; title: string }[];
}

/** One title on an archive's shelf. */
export interface ShelfEntry {
  title: string;
  author: string;
  description: string;
  /** The path of the book, if it has several pages. */
  book?: string;
  /** The best to read comes first. `label` tells it from the others, such as `PDF`. */
  files: { path: string; label: string }[];
}

export interface ShelfPage {
  /** How many titles match. */
  total: number;
  entries: ShelfEntry[];
}

/** A document, or a file that it needs, as a reader is handed it. */
export interface Resource {
  /** Its own path, after redirects. */
  path: string;
  mimeType: string;
  /** Empty for a PDF or an EPUB, which is read in ranges or chapters. */
  bytes: Uint8Array;
  /** Absent for a picture, a style sheet or any other file with no text. `size` is that of its whole content. */
  document?: DocumentInfo & { size: number };
  /** On a copy that a device keeps: which version of the adapters it is from. */
  format?: number;
}
