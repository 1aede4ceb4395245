import { originOf, placeOf } from '@postil/annotations';
import { csvCell, csvFile, csvLines } from '@postil/saved-text';
import { utcDate } from '../dates';
import { type Entry, importerOf, writersOf } from '../entry';
import { sourceOf } from '../source';
import { inReadingOrder, pageNameOf, passageOf, timeNameOf, titleOf } from './reading-order';

/** Spreadsheets read this form as a date in every locale. */
const sheetDate = (date: string): string => utcDate(date)?.slice(0, 19).replace('T', ' ') ?? '';

const COLUMNS: Record<string, (entry: Entry, first: Entry) => string | undefined> = {
  Article: ({ annotation }) => titleOf(placeOf(annotation)),
  Kind: ({ annotation }) => annotation.kind,
  Passage: ({ annotation }) => passageOf(placeOf(annotation)),
  Note: ({ annotation }) => annotation.note,
  Tags: ({ annotation }) => annotation.tags.join(', '),
  Color: ({ annotation }) => annotation.color,
  Author: writersOf,
  'Imported by': importerOf,
  'Created (UTC)': ({ annotation }) => sheetDate(annotation.created),
  'Modified (UTC)': ({ annotation }) => sheetDate(annotation.modified),
  Source: ({ annotation }) => sourceOf(placeOf(annotation)),
  'Links to': ({ annotation }) => annotation.linkTo && sourceOf(annotation.linkTo),
  Id: ({ annotation }) => originOf(annotation),
  'Reply to': (entry, first) => (entry === first ? undefined : originOf(first.annotation)),
  Page: ({ annotation }) => pageNameOf(placeOf(annotation)) ?? timeNameOf(placeOf(annotation)),
};

export const csvHead = (): string => csvFile([Object.keys(COLUMNS)]);

/** The entries must be whole threads. */
export const csvRows = (entries: Entry[]): string =>
  csvLines(
    inReadingOrder(entries).flatMap(({ first, replies }) =>
      [first, ...replies].map((entry) => Object.values(COLUMNS).map((read) => csvCell(read(entry, first)))),
    ),
  );

export const exportCsv = (entries: Entry[]): string => csvHead() + csvRows(entries);
