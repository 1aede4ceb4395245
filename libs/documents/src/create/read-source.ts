import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import { decodeText } from '@postil/saved-text';
import { concatBytes, encodeText } from '@postil/zim';
import { checkSize } from '../content';
import { openEpub } from '../epub/epub';
import { LIMITS } from '../limits';
import { openPdf } from '../open-pdf';
import { fileName } from '../paths';
import { type FileKind, fileKindOf, originalName, stemOf } from './file-kinds';
import { type Details, readPageDetails } from './page-details';
import { notADocument, type SourceFile, unusable } from './sources';

export interface SourceDocument extends Omit<Details, 'opening'> {
  kind: FileKind;
  /** The work of an archive that holds only this. */
  work: string;
}

/** Parsing takes up to a hundred times as much memory. */
const MOST_MARKDOWN_BYTES = 10e6;
const SAMPLE_BYTES = 1 << 16;
const LONGEST_TEXT = 300;
const NOTHING_SAID: Details = { title: '', author: '', description: '', language: '', opening: '' };

export const isXhtml = (path: string): boolean => /\.xhtml$/i.test(path);

export const oneLine = (text: string): string =>
  [
    ...text
      .slice(0, 4 * LONGEST_TEXT)
      .replace(/[\s\p{Cc}]+/gu, ' ')
      .trim()
      .normalize('NFC'),
  ]
    .slice(0, LONGEST_TEXT)
    .join('')
    .trim();

/**
 * A name that can be read, and a digest of what tells this work from its namesakes. Notes are filed under it, so no
 * later version may give the same file another.
 */
export function workNamed(name: string, marks: string[]): string {
  const words = (text: string): string[] =>
    text
      .normalize('NFKC')
      .toLowerCase()
      .match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  const digest = sha256(encodeText(JSON.stringify([name, ...marks].map(words))));
  return `${[...words(name).join('-')].slice(0, 40).join('') || 'file'}_${bytesToHex(digest).slice(0, 10)}`;
}

export async function readText(file: SourceFile, limit = LIMITS.pageBytes): Promise<string> {
  checkSize(file.path, file.size, limit);
  return decodeText({ bytes: await file.read(0, file.size) });
}

const pages = new WeakMap<SourceFile, Promise<string>>();

/** An HTML or Markdown file, as HTML. */
export function readPage(file: SourceFile): Promise<string> {
  if (!pages.has(file)) pages.set(file, convertPage(file));
  return pages.get(file)!;
}

async function convertPage(file: SourceFile): Promise<string> {
  const isMarkdown = fileKindOf(file.path) === 'markdown';
  const text = await readText(file, isMarkdown ? MOST_MARKDOWN_BYTES : undefined);
  if (text.slice(0, 1000).includes('\0'))
    throw unusable(`${fileName(file.path)} is damaged: it does not hold text.`);
  if (!text.trim()) throw unusable(`${fileName(file.path)} is empty.`);
  return isMarkdown ? (await import('./markdown')).markdownToHtml(text) : text;
}

async function pdfDetails(file: SourceFile): Promise<Partial<Details>> {
  const pdf = await openPdf(file);
  try {
    const { title = '', author = '', language = '' } = await pdf.info();
    const { text, runs } = await pdf.text(1);
    return {
      title,
      author,
      language,
      opening: text.slice(0, runs.findLast(({ line }) => line === runs[0]!.line)?.end),
    };
  } finally {
    await pdf.close();
  }
}

async function checkVideo(file: SourceFile, name: string): Promise<void> {
  const start = String.fromCharCode(...(await file.read(0, Math.min(file.size, 8))));
  const isVideo =
    ['\x1aE\xdf\xa3', 'OggS'].includes(start.slice(0, 4)) ||
    /^(ftyp|moov|mdat|wide|free)$/.test(start.slice(4));
  if (!isVideo) throw unusable(`${name} is damaged: it is not a WebM, MP4 or Ogg video.`);
}

async function detailsOf(kind: FileKind, file: SourceFile, name: string): Promise<Partial<Details> | void> {
  if (kind === 'video') return checkVideo(file, name);
  if (kind === 'html' || kind === 'markdown') return readPageDetails(await readPage(file), isXhtml(name));
  checkSize(name, file.size, LIMITS.fileBytes);
  return kind === 'pdf' ? pdfDetails(file) : openEpub(file, name);
}

async function fingerprintOf(file: SourceFile): Promise<string> {
  const length = Math.min(file.size, SAMPLE_BYTES);
  const starts = [0, Math.floor((file.size - length) / 2), file.size - length];
  const samples = await Promise.all(starts.map((start) => file.read(start, length)));
  return `${file.size} ${bytesToHex(sha256(concatBytes(samples)))}`;
}

/**
 * Checks that a file can be read, and finds out what it is. Files are editions of one work if they share their name,
 * kind, title and author. With no title the first line stands for it, and with no text the bytes do.
 */
export async function readSource(file: SourceFile): Promise<SourceDocument> {
  const name = fileName(file.path);
  const kind = fileKindOf(name);
  if (!kind) throw notADocument(name);
  if (file.size === 0) throw unusable(`${name} is empty.`);
  const said = { ...NOTHING_SAID, ...(await detailsOf(kind, file, name)) };
  const [title, author] = [oneLine(said.title), oneLine(said.author)];
  const stem = stemOf(originalName(name));
  return {
    kind,
    title: title || oneLine(stem.replaceAll('_', ' ')),
    author,
    description: oneLine(said.description),
    language: oneLine(said.language),
    work: workNamed(stem, [kind, title || oneLine(said.opening) || (await fingerprintOf(file)), author]),
  };
}
