import { type ByteSink, drawPng, workOf, ZimWriter } from '@postil/zim';
import { iso6393To1 } from 'iso-639-3/iso6393-to-1.js';
import type { ShelfEntry } from '../document';
import { DocumentError } from '../document-error';
import { escapeHtml } from '../escape-html';
import { OWN_FILES, type OwnFiles } from '../layouts/own-files';
import { fileName } from '../paths';
import { Contents, hrefBetween } from './contents';
import { Entries } from './entries';
import { type FileKind, isIndexPage, originalName } from './file-kinds';
import { oneLine, readSource, type SourceDocument, workNamed } from './read-source';
import { byName, type Sources, unusable } from './sources';

export interface WrapOptions {
  /** By default it is worked out from the files. */
  work?: string;
  title?: string;
  /** Of all the files together. */
  maxBytes?: number;
}

export interface Wrapped {
  id: string;
  work: string;
  title: string;
  sizeBytes: number;
  documentCount: number;
  /** The addresses of pictures and styles that pages need, and that were not among the files. */
  leftOut: string[];
}

type Shelved = SourceDocument & { path: string };

const MOST_DOCUMENTS = 20_000;
const LABELS: Record<FileKind, string> = {
  pdf: 'PDF',
  epub: 'EPUB',
  html: 'HTML',
  markdown: 'Markdown',
  video: 'Video',
};

/** Catalogues name languages by three letters. */
function languageCodes(documents: SourceDocument[]): string {
  const codes = documents.flatMap(({ language }) => {
    const code = /^[a-z]{2,3}\b/.exec(language.toLowerCase())?.[0];
    return code?.length === 3
      ? code
      : (Object.keys(iso6393To1).find((long) => iso6393To1[long] === code) ?? []);
  });
  return [...new Set(codes)].join(',') || 'und';
}

/** A sheet with lines, on a colour that a work's editions share. */
function drawCover(work: string, size: number): Uint8Array {
  const turn = [...work].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 360, 0) / 360;
  const [red, green, blue] = [0, 1, 2].map((third) => 70 + 55 * Math.cos(2 * Math.PI * (turn - third / 3)));
  return drawPng(size, size, (pixelX, pixelY) => {
    const [x, y] = [Math.floor((pixelX * 24) / size), Math.floor((pixelY * 24) / size)];
    const isSheet = x >= 6 && x < 18 && y >= 4 && y < 20;
    const isLine = x >= 8 && x < (y === 16 ? 13 : 16) && y >= 7 && y % 3 === 1 && y < 18;
    return isSheet && !isLine ? [226, 232, 240] : [red!, green!, blue!];
  });
}

/** For readers other than Postil, which shows its own. */
function shelfPage(path: string, title: string, documents: Shelved[]): string {
  const rows = documents.map(
    (each) =>
      `<li dir="auto"><a href="${escapeHtml(hrefBetween(path, each.path))}">${escapeHtml(each.title)}</a> ${escapeHtml(each.author)} <small>${LABELS[each.kind]}</small></li>`,
  );
  return `<!doctype html><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${escapeHtml(title)}</title><h1 dir="auto">${escapeHtml(title)}</h1><ul>${rows.join('\n')}</ul>`;
}

const toShelfEntry = ({ title, author, description, path, kind }: Shelved): ShelfEntry => ({
  title,
  author,
  description,
  files: [{ path, label: LABELS[kind] }],
});

/** A folder stays one work as files are added to it. A list of files has only their works to be known by. */
function identify(
  { folderName }: Sources,
  documents: Shelved[],
  front: Shelved | undefined,
  given = '',
): { work: string; title: string } {
  const title =
    oneLine(given) ||
    front?.title ||
    oneLine(folderName ?? '') ||
    oneLine(
      documents
        .map((each) => each.title)
        .slice(0, 3)
        .join(', '),
    );
  if (front && documents.length === 1 && !folderName) return { title, work: front.work };
  const name = folderName ? originalName(folderName) : oneLine(given);
  return {
    title,
    work: name
      ? workNamed(name, [documents.find(({ path }) => isIndexPage(path))?.title ?? ''])
      : workNamed(
          documents[0]!.title,
          documents.map(({ work }) => work),
        ),
  };
}

/** Writes documents into an archive. Whatever machine does it, the same files give the same work, paths and UUID. */
export async function wrap(given: Sources, sink: ByteSink, options: WrapOptions = {}): Promise<Wrapped> {
  const sources = { ...given, documents: [...given.documents].sort(byName) };
  const name = sources.folderName ?? fileName(sources.documents[0] ?? '');
  if (sources.documents.length === 0)
    throw unusable(`${name} holds no PDF, EPUB, HTML, Markdown or video file.`);
  if (sources.documents.length > MOST_DOCUMENTS)
    throw new DocumentError('too-large', `${name} holds more than ${MOST_DOCUMENTS} documents.`);

  const writer = await ZimWriter.create(sink);
  const entries = new Entries(writer, { name, bytes: options.maxBytes ?? Infinity });
  const contents = new Contents(sources, entries);
  const documents: Shelved[] = [];
  for (const source of sources.documents) {
    const file = await sources.open(source);
    if (!file) throw unusable(`${fileName(source)} was moved or removed while it was being read.`);
    const document = await readSource(file);
    documents.push({ ...document, path: await contents.add(file, document) });
  }

  const front = documents.length === 1 ? documents[0] : documents.find(({ path }) => isIndexPage(path));
  const { title, work: ownWork } = identify(sources, documents, front, options.title);
  const Name = options.work?.trim() || ownWork;
  const mainPath = front?.path ?? contents.claim('shelf');
  if (!front)
    await entries.add(
      { path: mainPath, title, mimeType: 'text/html' },
      shelfPage(mainPath, title, documents),
    );
  const layout: OwnFiles = { home: front ? undefined : mainPath, shelf: documents.map(toShelfEntry) };
  await entries.add(
    { path: contents.claim(OWN_FILES.path), mimeType: 'application/json' },
    JSON.stringify(layout),
  );

  const authors = oneLine([...new Set(documents.map(({ author }) => author).filter(Boolean))].join(', '));
  const metadata = {
    Name,
    Title: title,
    Description:
      (front ? front.description : '') ||
      authors ||
      [...new Set(documents.map(({ kind }) => LABELS[kind]))].join(', '),
    Language: languageCodes(documents),
    Creator: authors || '-',
    Publisher: 'Postil',
    Scraper: OWN_FILES.scraper,
  };
  for (const [path, text] of Object.entries(metadata))
    await entries.add({ namespace: 'M', path, mimeType: 'text/plain' }, text);
  // It orders editions, and is no part of the UUID, since a copy of a file is given another date.
  await writer.addMetadata({ Date: new Date(contents.newestMs).toISOString().slice(0, 10) });
  const work = workOf({ name: Name, fileName: Name });
  for (const size of [48, 96]) await writer.addIllustration(size, drawCover(work, size));
  const { uuid } = entries;
  const { size } = await writer.finish({ mainPath, uuid });
  return {
    id: uuid,
    work,
    title,
    sizeBytes: size,
    documentCount: documents.length,
    leftOut: [...contents.leftOut],
  };
}
