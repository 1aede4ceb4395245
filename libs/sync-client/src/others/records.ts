import {
  type Annotation,
  type AnnotationRef,
  pageOf,
  pagesOf,
  placeOf,
  type Target,
} from '@postil/annotations';
import type { DBSchema } from 'idb';
import type { Migration } from '../store/database';

/** Someone else's note, as the server's index last gave it. */
export interface StoredNote extends AnnotationRef {
  layer: string;
  annotation: Annotation;
  version: number;
  round: number;
  /** Counts the layer's notes in the order in which they first reached this device. */
  arrival: number;
  pages: string[];
  parent?: string;
}

/** What one layer has on one page. */
export interface PageCount {
  layer: string;
  page: string;
  place: Pick<Target, 'work' | 'path' | 'title'>;
  /** How many notes each sidecar has here. */
  authors: Record<string, number>;
  /** How many of each sidecar's are replies. */
  replies?: Record<string, number>;
  /** How many of them were imported, and so may be copies that do not show. */
  copies: number;
  /** How many of them are questions, answered or not. */
  questions?: number;
}

export interface StoredPageCount extends PageCount {
  /** How many notes are filed here, with those that only link to the page or began on it. */
  filed: number;
  /** The page's path in each edition in which it was marked, as `editionKey`s. */
  editions: string[];
}

/** How far a layer's notes have come. */
export interface Progress {
  layer: string;
  epoch: string;
  upTo: number;
  /** Grows when the server starts over. Notes of an earlier round stay in sight until this one is complete. */
  round: number;
  /** The device has held all of the layer's notes at some time in this round. */
  isComplete: boolean;
  hasOldRound: boolean;
  arrivals: number;
  /** How many notes each sidecar has in all. */
  authors: Record<string, number>;
}

export const noProgress = (layer: string): Progress => ({
  layer,
  epoch: '',
  upTo: 0,
  round: 0,
  isComplete: false,
  hasOldRound: false,
  arrivals: 0,
  authors: {},
});

export interface OthersSchema extends DBSchema {
  notes: {
    key: [string, string, string];
    value: StoredNote;
    indexes: { page: string; parent: string; clip: string };
  };
  counts: { key: [string, string]; value: StoredPageCount; indexes: { edition: string } };
  progress: { key: string; value: Progress };
}

export const MIGRATIONS: Migration<OthersSchema>[] = [
  (database) => {
    const notes = database.createObjectStore('notes', { keyPath: ['layer', 'sidecar', 'id'] });
    notes.createIndex('page', 'pages', { multiEntry: true });
    notes.createIndex('parent', 'parent');
    notes.createIndex('clip', 'annotation.audio.hash');
    database
      .createObjectStore('counts', { keyPath: ['layer', 'page'] })
      .createIndex('edition', 'editions', { multiEntry: true });
    database.createObjectStore('progress', { keyPath: 'layer' });
  },
];

export const entryKey = (layer: string, { sidecar, id }: AnnotationRef): string =>
  `${layer}/${sidecar}/${id}`;

export const editionKey = ({ work, archiveId = '', path }: Target): string =>
  `${work}\n${archiveId}\n${path}`;

/** A reattached note is filed under its first page too, where its replies and copies are. */
export const filedUnder = (annotation: Annotation): string[] => [
  ...new Set([...pagesOf(annotation), pageOf(annotation.target)]),
];

/** The places whose page another edition may have renamed. */
export const placesOf = (annotation: Annotation): Target[] =>
  annotation.linkTo ? [placeOf(annotation), annotation.linkTo] : [placeOf(annotation)];
