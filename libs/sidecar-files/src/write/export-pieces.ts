import type { Entry } from '../entry';
import { exportCsv } from './export-csv';
import { exportMarkdown, type MarkdownOptions } from './export-markdown';
import { type ClipSlot, type ExportOptions, w3cPieces } from './export-w3c';
import type { Format } from './formats';

/** A file for `embedClips`. Only the W3C format can say that a note is in the bin, so the others leave those out. */
export function exportPieces(
  format: Format,
  entries: Entry[],
  options: ExportOptions & MarkdownOptions = {},
): Iterable<string | ClipSlot> {
  if (format === 'w3c') return w3cPieces(entries, options);
  const live = entries.filter(({ annotation }) => !annotation.deleted);
  return [format === 'csv' ? exportCsv(live) : exportMarkdown(live, options)];
}
