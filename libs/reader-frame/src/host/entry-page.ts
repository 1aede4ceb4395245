import { decodeText, escapeHtml, fileName, kindOf } from '@postil/documents/core';
import type { FrameWords, Resource } from '../article-frame.types';

const LONGEST_TEXT_SHOWN = 2_000_000;

export const ENGLISH: FrameWords = {
  language: 'en',
  empty: 'This page is empty.',
  cannotShow: 'This file cannot be shown here.',
  download: 'Download',
  goToFootnote: 'Go to the footnote',
  close: 'Close',
  pageNumber: 'Page {number}',
  pageNotHere: 'This page is not on this device yet. It shows when the server is back.',
  damagedPage: 'This page is damaged, or too large to show.',
};

const remark = (html: string, { language }: FrameWords): string =>
  `<p data-postil dir="auto" lang="${escapeHtml(language)}">${html}</p>`;

function viewer(entry: Resource, words: FrameWords): string {
  const type = entry.mimeType.toLowerCase();
  // An empty fragment refers to the entry itself, however awkward its path.
  if (type.startsWith('image/')) return `<p><img src="#" alt="${escapeHtml(fileName(entry.path))}"></p>`;
  if (type.startsWith('video/')) return '<p><video src="#" controls></video></p>';
  if (/^(audio\/|application\/ogg)/.test(type)) return '<p><audio src="#" controls></audio></p>';
  if (/^text\/|[/+](json|xml|javascript)\b/.test(type) && entry.bytes.length <= LONGEST_TEXT_SHOWN)
    return `<pre dir="auto" style="white-space:pre-wrap">\n${escapeHtml(decodeText(entry))}</pre>`;
  return remark(escapeHtml(`${words.cannotShow} (${entry.mimeType})`), words);
}

/** The HTML that shows an entry of any type. */
export function entryPage(entry: Resource, words: FrameWords): string {
  const name = escapeHtml(fileName(entry.path));
  if (entry.bytes.length === 0) return `<title>${name}</title>${remark(escapeHtml(words.empty), words)}`;
  if (kindOf(entry.mimeType) === 'page') return decodeText(entry);
  const offer = remark(`<button data-postil-download>${escapeHtml(words.download)}</button>`, words);
  return `<title>${name}</title><h1 dir="auto">${name}</h1>${viewer(entry, words)}${offer}`;
}

export const asDownload = ({ path, bytes }: Resource): { name: string; content: Blob } => ({
  name: fileName(path),
  // Under its own type, a blob of SVG or HTML could be opened as a page of the app's origin.
  content: new Blob([bytes as Uint8Array<ArrayBuffer>], { type: 'application/octet-stream' }),
});
