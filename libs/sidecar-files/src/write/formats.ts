import type { Entry } from '../entry';
import { exportCsv } from './export-csv';
import { exportMarkdown } from './export-markdown';
import { streamW3c, type W3cOptions } from './export-w3c';

export const FORMATS = {
  w3c: { extension: 'json', mimeType: 'application/ld+json; profile="http://www.w3.org/ns/anno.jsonld"' },
  markdown: { extension: 'md', mimeType: 'text/markdown; charset=utf-8' },
  csv: { extension: 'csv', mimeType: 'text/csv; charset=utf-8' },
};
export type Format = keyof typeof FORMATS;

/** A file's text in parts. Only the W3C format can say that a note is in the bin, so the others leave those out. */
export async function* streamExport(
  format: Format,
  entries: Entry[],
  options: W3cOptions,
): AsyncGenerator<string> {
  if (format === 'w3c') return yield* streamW3c(entries, options);
  const live = entries.filter(({ annotation }) => !annotation.deleted);
  yield format === 'csv' ? exportCsv(live) : exportMarkdown(live, options);
}
