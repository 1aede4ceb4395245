import { existsSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import { MAX_LIST_ITEMS, type NewDownload } from '@postil/api-schema';
import {
  type Book,
  FormatError,
  type ListItem,
  parseLibraryXml,
  readList,
  webAddress,
} from '@postil/catalogue';
import { decodeText } from '@postil/saved-text';
import { decodeUnicode } from '@postil/saved-text/unicode';
import { archiveNameOf } from '@postil/zim';

/** One thing that a list asks for. With no `source`, its `key` is to be looked up in a catalogue. */
export type ListedDownload = ListItem & Partial<NewDownload> & { key: string; id?: string };

/** A page on a Kiwix server, which people copy from the address bar. */
const READER_LINK = /\/(?:viewer#|content\/)([^/?#]+)/;

function fromLine(item: ListItem): ListedDownload {
  const { text } = item;
  const readerLink = /\.(zim|meta4)(\?|$)/i.test(text) ? undefined : READER_LINK.exec(text)?.[1];
  const isSource = !readerLink && (webAddress(text) !== undefined || isAbsolute(text));
  return { ...item, key: readerLink ?? text, source: isSource ? text : undefined };
}

/** The file if the server has it, or else the book's address, or else its name in a catalogue. */
function fromBook({ id, title, path, url, sizeBytes }: Book, index: number, folder?: string): ListedDownload {
  const file = path && (isAbsolute(path) ? path : folder && resolve(folder, path));
  const source = file && (existsSync(file) || existsSync(`${file}aa`)) ? file : url;
  const key = path ? archiveNameOf(path) : id;
  return { line: index + 1, text: title || key, key, id, source, title, sizeBytes };
}

/** Reads a pasted list or a library.xml. */
export function readDownloadList(bytes: Uint8Array, folder?: string): ListedDownload[] {
  // A spreadsheet's titles may be in any code page, and only the names matter.
  const { text, lostAt } = decodeUnicode(bytes);
  if (lostAt !== undefined && text.includes('\0'))
    throw new FormatError('This is not text in UTF-8 or UTF-16; save it as UTF-8 text and try again.');
  const isXml = /^\s*<(?!https?:)/i.test(text);
  const items: (Book | ListItem)[] = [];
  for (const item of isXml
    ? parseLibraryXml(lostAt === undefined ? text : decodeText({ bytes }))
    : readList(text.replaceAll('\0', '')))
    if (items.push(item) > MAX_LIST_ITEMS)
      throw new FormatError(`A list can name at most ${MAX_LIST_ITEMS} archives.`);
  if (items.length === 0) throw new FormatError('The list names no archives.');
  return items.map((item, index) => ('line' in item ? fromLine(item) : fromBook(item, index, folder)));
}
