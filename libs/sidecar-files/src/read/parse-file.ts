import { decodeUnicode } from '@postil/saved-text/unicode';
import { MAX_FILE_BYTES } from '../limits';
import { SidecarFileError } from '../sidecar-file-error';
import { readBookmarks } from './kiwix-bookmarks';
import { parseJson } from './parse-json';

const START_LENGTH = 1000;

/** How Postil's exports for other programs begin. People take them for backups. */
const EXPORTS: [RegExp, string][] = [
  [
    /^PK\p{Cc}/u,
    'This is a zip file, such as the export for Obsidian, and cannot be imported. Export the notes as “Sidecar file”, and bring that .json file.',
  ],
  [
    /^"?#separator:/,
    'This file holds cards for Anki, and cannot be imported. Export the notes as “Sidecar file”, and bring that .json file.',
  ],
  [
    /^(sep=.\s+)?"?Article"?[,;\t] ?"?Kind\b/,
    'This CSV file is for a spreadsheet, and cannot be imported. Export the notes as “Sidecar file”, and bring that .json file.',
  ],
  [
    /^(#+ |---\s+title:)/,
    'This Markdown file is for reading, and cannot be imported. Export the notes as “Sidecar file”, and bring that .json file.',
  ],
];

/** The values of a file of notes, in UTF-8 or UTF-16. */
export function parseFile(bytes: Uint8Array): unknown {
  if (bytes.length > MAX_FILE_BYTES)
    throw new SidecarFileError(
      `The file is larger than the limit of ${MAX_FILE_BYTES / 1e6} MB.`,
      'too-large',
    );
  const decoded = decodeUnicode(bytes);
  const start = decoded.text.slice(0, START_LENGTH).trimStart();
  const [, advice] = EXPORTS.find(([sign]) => sign.test(start)) ?? [];
  if (advice) throw new SidecarFileError(advice);
  const isBookmarks = start.startsWith('<') && /<bookmarks[\s/>]/.test(start);
  return isBookmarks ? readBookmarks(decoded) : parseJson(decoded);
}
