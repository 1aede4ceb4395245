import { decodeText } from '@postil/saved-text';
import { SharedCache } from '@postil/zim';
import { LRUCache } from 'lru-cache';
import { type Content, madeContent, madePage } from '../content';
import type { ArchiveDocument, Book } from '../document';
import { DocumentError } from '../document-error';
import { escapeHtml } from '../escape-html';
import { kindOf } from '../kinds';
import { fileName } from '../paths';
import { xhtmlToHtml } from '../xhtml';
import type { Epub, EpubFile } from './epub';

const OPEN_BOOKS = 8;
/** Not for good, since a disk that failed for a moment looks like a damaged book. */
const REFUSALS = { max: 100, ttl: 60_000 };
/** A picture that is a page of the book is shown on a page with this after its path. */
const PICTURE_PAGE = '/page';

/** The books in one archive's EPUB files. */
export class EpubDocuments {
  private readonly opened = new SharedCache<Epub>(OPEN_BOOKS, () => 1);
  private readonly refusals = new LRUCache<string, DocumentError>(REFUSALS);

  /** The file at `name` within the EPUB `file`. */
  async find(file: ArchiveDocument, name: string): Promise<ArchiveDocument | undefined> {
    const epub = await this.open(file);
    const picture = name.endsWith(PICTURE_PAGE) ? epub.file(name.slice(0, -PICTURE_PAGE.length)) : undefined;
    if (picture && isPicture(picture)) return pageOf(file, epub, picture);
    const inner = epub.file(name);
    if (!inner) return undefined;
    if (kindOf(inner.mimeType) === 'page') return pageOf(file, epub, inner);
    const { item, entries } = file;
    const path = `${file.path}/${inner.name}`;
    return {
      kind: 'file',
      path,
      title: fileName(path),
      item,
      entries,
      ...madeContent(inner.mimeType, inner.read),
    };
  }

  /** All of them, notes and answers too. */
  async chapters(file: ArchiveDocument): Promise<ArchiveDocument[]> {
    const epub = await this.open(file);
    return [...epub.chapters.keys()].map((name) => pageOf(file, epub, epub.file(name)!));
  }

  async book(file: ArchiveDocument): Promise<Book> {
    const epub = await this.open(file);
    const pageAt = (name: string): ArchiveDocument => pageOf(file, epub, epub.file(name)!);
    const chapters = [...epub.chapters.values()];
    const linear = chapters.filter(({ isLinear }) => isLinear);
    const order = (linear.length > 0 ? linear : chapters).map(({ name }) => pageAt(name));
    return {
      path: file.path,
      title: titleOf(file, epub),
      author: epub.author,
      isRightToLeft: epub.isRightToLeft,
      contents:
        epub.contents.length > 0
          ? epub.contents.map((entry) => (entry.path ? { ...entry, path: pageAt(entry.path).path } : entry))
          : order.map(({ path }, at) => ({ title: String(at + 1), level: 1, path })),
      order: order.map(({ path, title }) => ({ path, title })),
    };
  }

  private async open(file: ArchiveDocument): Promise<Epub> {
    const refusal = this.refusals.get(file.path);
    if (refusal) throw refusal;
    try {
      return await this.opened.get(file.path, async () =>
        (await import('./epub')).openEpub(await file.bytes(), fileName(file.path)),
      );
    } catch (error) {
      if (error instanceof DocumentError) this.refusals.set(file.path, error);
      throw error;
    }
  }
}

const isPicture = ({ mimeType }: EpubFile): boolean => mimeType.startsWith('image/');

/** The shelf's title for the file, or else the book's own. */
const titleOf = (file: ArchiveDocument, epub: Epub): string =>
  (file.title === fileName(file.path) && epub.title) || file.title;

async function readChapter({ hasFonts }: Epub, { read, mimeType }: EpubFile): Promise<string> {
  const html = await xhtmlToHtml(decodeText({ bytes: await read(), mimeType }));
  // The reader gives a page its own typeface, unless the book brought some.
  return hasFonts ? html.replace(/<html(?=[\s>])/i, '<html data-own-fonts') : html;
}

function pageOf(file: ArchiveDocument, epub: Epub, inner: EpubFile): ArchiveDocument {
  const content: Content = isPicture(inner)
    ? madePage(async () => `<p><img src="../${escapeHtml(encodeURIComponent(fileName(inner.name)))}" alt="">`)
    : madePage(async () => readChapter(epub, inner));
  return {
    kind: 'page',
    path: `${file.path}/${inner.name}${isPicture(inner) ? PICTURE_PAGE : ''}`,
    title: epub.chapters.get(inner.name)?.title || titleOf(file, epub),
    book: file.path,
    language: epub.language || undefined,
    item: file.item,
    entries: file.entries,
    ...content,
  };
}
