import type { Entry } from '../entry';
import { exportCsv } from './export-csv';
import { exportMarkdown } from './export-markdown';
import { type ClipSlot, type ExportOptions, w3cPieces } from './export-w3c';

export const FORMATS = {
  w3c: { extension: 'json', mimeType: 'application/ld+json; profile="http://www.w3.org/ns/anno.jsonld"' },
  markdown: { extension: 'md', mimeType: 'text/markdown; charset=utf-8' },
  csv: { extension: 'csv', mimeType: 'text/csv; charset=utf-8' },
};
export type Format = keyof typeof FORMATS;

/** A file for `embedClips`. Only the W3C format can say that a note is in the bin, so the others leave those out. */
export function exportPieces(
  format: Format,
  entries: Entry[],
  options: ExportOptions = {},
): Iterable<string | ClipSlot> {
  if (format === 'w3c') return w3cPieces(entries, options);
  const live = entries.filter(({ annotation }) => !annotation.deleted);
  return [format === 'csv' ? exportCsv(live) : exportMarkdown(live, options)];
}
