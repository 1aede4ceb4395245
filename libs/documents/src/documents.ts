import { decodeText } from '@postil/saved-text';
import {
  type Archive,
  findPage,
  type Item,
  pageNameOf,
  randomArticle,
  readMetadata,
  PACK_RECORD_NAME,
  type TitleSuggestion,
} from '@postil/zim';
import { madePage, storedContent } from './content';
import type { ArchiveDocument, Book, DocumentBytes, ShelfEntry } from './document';
import { EpubDocuments } from './epub/epub-documents';
import { escapeHtml } from './escape-html';
import { isBookFile, kindOf } from './kinds';
import { chooseLayout } from './layouts/choose-layout';
import { type Layout, linkList, pageHead } from './layouts/layout';
import { once } from './once';
import { fileName, fileOf, pdfPageOf, pdfPagePath } from './paths';
import { stubTarget } from './refresh-stub';
import { filterShelf } from './shelf-filter';
import { xhtmlToHtml } from './xhtml';

const MOST_STUBS = 8;
const LARGEST_STUB_BYTES = 64_000;
const LARGEST_FRAMED_BYTES = 4_000_000;
const DEEPEST_FILE = 16;
/** The app shows a shelf by pages. Whatever reads it as one page gets this many titles. */
const TITLES_ON_SHELF_PAGE = 500;

/** An archive as people read it. Nothing above this knows a scraper, or what a file is made of. */
export class Documents {
  /** The entries that the layout is read from. A pack needs them, whichever documents it holds. */
  readonly sharedEntries: string[];
  private readonly epubs = new EpubDocuments();

  constructor(
    readonly archive: Archive,
    private readonly layout: Layout | undefined,
  ) {
    this.sharedEntries = layout?.entries ?? [];
  }

  /** The titles of an archive of many documents. Empty for any other. */
  readonly shelf = once(async (): Promise<ShelfEntry[]> => {
    const listed = (await this.layout?.shelf()) ?? [];
    const isPack = listed.length > 0 && PACK_RECORD_NAME in (await readMetadata(this.archive));
    return isPack ? onlyPresent(this.archive, listed) : listed;
  });

  /** What a path leads to, through redirects and stubs. It may be another edition's, or empty for the main page. */
  async find(path: string): Promise<ArchiveDocument | undefined> {
    const found = await this.behindStubs(path);
    return found && this.withFrames(found);
  }

  /** A page with the content of its inner frames in their place. `stored` spares reading it again. */
  async withFrames(page: ArchiveDocument, stored?: Uint8Array): Promise<ArchiveDocument> {
    if (page.kind !== 'page' || !page.isStored) return page;
    if ((stored?.length ?? (await this.archive.sizeOf(page.item))) > LARGEST_FRAMED_BYTES) return page;
    const bytes = stored ?? (await page.read());
    if (!mentionsFrame(bytes)) return page;
    const frames = new (await import('./inner-frames')).InnerFrames(this.archive, (path) =>
      this.behindStubs(path),
    );
    const html = await frames.writeInto(decodeText({ ...page, bytes }), page.path);
    if (frames.count === 0) return page;
    return { ...page, entries: [...page.entries, ...frames.entries], ...madePage(async () => html) };
  }

  get hasAliases(): boolean {
    return this.layout?.redirect !== undefined;
  }

  /** Those of `paths` that lead to another entry by the scraper's own records, as a redirect would. */
  async aliases(paths: Iterable<string>): Promise<Map<string, Item>> {
    const found = new Map<string, Item>();
    for (const path of this.hasAliases ? paths : []) {
      const item = await this.layout?.redirect?.(path);
      if (item && item.path !== path) found.set(path, item);
    }
    return found;
  }

  private async behindStubs(path: string): Promise<ArchiveDocument | undefined> {
    const first = await this.at(path);
    let found = first;
    for (let stubs = 0; found && stubs < MOST_STUBS; stubs++) {
      const next = await this.behindStub(found);
      if (!next) return found;
      found = next;
    }
    return first;
  }

  /** The document that an entry is. Unlike `find`, it reads no page, so a stub stays a stub. */
  async of(item: Item): Promise<ArchiveDocument> {
    const { archive, layout } = this;
    const { path } = item;
    const own = { path, title: item.title, item, entries: [path] };
    if (layout?.isHome(item)) return this.home(item, layout);
    const page = await layout?.page?.(item);
    if (page) {
      const { entries, html, ...about } = page;
      return { ...own, kind: 'page', ...about, entries: [path, ...entries], ...madePage(html) };
    }
    const kind = kindOf(item.mimeType, path);
    const content = storedContent(archive, item, kind);
    if (kind === 'page' && !/xml/i.test(item.mimeType)) return { ...own, kind, ...content };
    if (kind === 'page') {
      const html = async (): Promise<string> =>
        xhtmlToHtml(decodeText({ ...item, bytes: await content.read() }));
      return { ...own, kind, ...madePage(html) };
    }
    // An entry with no title of its own repeats its path.
    const title =
      (await layout?.titleOf?.(item)) ?? (path.endsWith(item.title) ? fileName(path) : item.title);
    return { ...own, kind, title, book: isBookFile(kind) ? path : undefined, ...content };
  }

  /** The book that a path is, or is a part of. */
  async book(path: string): Promise<Book | undefined> {
    const top = (await this.find(path))?.book ?? path;
    const file = await this.at(top);
    if (file?.kind === 'epub') return this.epubs.book(file);
    if (file?.kind === 'pdf') return (await import('./pdf/pdf-documents')).pdfBook(file);
    return this.layout?.book?.(top);
  }

  /** The path that an address of the scraper's own application leads to, such as a LibreTexts page's on its site. */
  async route(address: string): Promise<string | undefined> {
    return this.layout?.route?.(address.replace(/^.*#/s, '').replace(/^\/?/, '/'));
  }

  /** Whether it has pages of videos, whose transcripts the archive's own index lacks. */
  async hasVideos(): Promise<boolean> {
    return (await this.layout?.hasVideos?.()) ?? false;
  }

  /** An entry as it is stored, whatever it reads as: a PDF's bytes, or a video's. */
  async storedBytes(path: string): Promise<DocumentBytes | undefined> {
    const item = await findPage(this.archive, path);
    return item && storedContent(this.archive, item, 'file').bytes();
  }

  /** An EPUB's pages, in reading order. */
  chapters(epub: ArchiveDocument): Promise<ArchiveDocument[]> {
    return this.epubs.chapters(epub);
  }

  /** Titles that match what was typed so far. A shelf's files are in no title list, so they come first. */
  async suggest(query: string, limit = 10): Promise<TitleSuggestion[]> {
    const shelved = query.trim()
      ? filterShelf(await this.shelf(), query)
          .slice(0, limit)
          .map(linkTo)
      : [];
    const { matchingTitles } = await import('./matching-titles');
    const others = (await matchingTitles(this.archive, query, limit)).filter(
      ({ title, path }) => !shelved.some((each) => each.title === title || each.path === path),
    );
    const fromShelf = Math.max(limit - others.length, Math.ceil(limit / 2));
    return [...shelved.slice(0, fromShelf), ...others].slice(0, limit);
  }

  async random(): Promise<TitleSuggestion | undefined> {
    const shelf = this.layout?.book ? [] : await this.shelf();
    const entry = shelf[Math.floor(Math.random() * shelf.length)];
    return entry ? linkTo(entry) : randomArticle(this.archive);
  }

  private async at(path: string): Promise<ArchiveDocument | undefined> {
    const { archive } = this;
    const main = path === '' ? ((await archive.findItem('')) ?? (await archive.mainItem())) : undefined;
    const item =
      (await this.layout?.redirect?.(main?.path ?? path)) ??
      (path === '' ? main : await findPage(archive, path));
    return item ? this.of(item) : ((await this.withinFile(path)) ?? this.inSuccessor(path));
  }

  /** The same chapter or page if the new file has it, and otherwise the whole file. */
  private async inSuccessor(path: string): Promise<ArchiveDocument | undefined> {
    const file = fileOf(path);
    const successor = this.layout?.successorOf?.(file);
    if (successor === undefined) return undefined;
    return (await this.withinFile(successor + path.slice(file.length))) ?? this.at(successor);
  }

  private async withinFile(path: string): Promise<ArchiveDocument | undefined> {
    const folders = [...path.matchAll(/\//g)].slice(0, DEEPEST_FILE).map(({ index }) => path.slice(0, index));
    const named = folders.find((folder) => /\.(epub|pdf)$/i.test(folder));
    // A crawl may keep a book under an address with no ending.
    const held = named ?? [...(await this.archive.findEntries(folders)).keys()].at(-1);
    const item = held === undefined ? undefined : await findPage(this.archive, held);
    if (!item || !isBookFile(kindOf(item.mimeType, item.path))) return undefined;
    const file = await this.of(item);
    if (file.kind === 'epub') return this.epubs.find(file, path.slice(held!.length + 1));
    const page = pdfPageOf(path);
    return page && path === pdfPagePath(held!, page) ? { ...file, fragment: `page=${page}` } : undefined;
  }

  private async behindStub(stub: ArchiveDocument): Promise<ArchiveDocument | undefined> {
    if (stub.kind !== 'page' || stub.book || stub.hasPlayer) return undefined;
    if ((await this.archive.sizeOf(stub.item)) > LARGEST_STUB_BYTES) return undefined;
    const { paths = [], fragment = '' } = stubTarget(stub.path, stub.mimeType, await stub.read()) ?? {};
    for (const path of paths) {
      const found = await this.at(path);
      if (!found) continue;
      const routed = found.kind === 'shelf' ? await this.layout?.route?.(fragment) : undefined;
      if (routed !== undefined) return this.at(routed);
      return { ...found, fragment: stub.fragment || fragment || found.fragment };
    }
    return undefined;
  }

  private async home(item: Item, layout: Layout): Promise<ArchiveDocument> {
    const { path } = item;
    const shelf = await this.shelf();
    const front = shelf.length === 0 ? await layout.route?.('/') : undefined;
    const frontPage = front === undefined ? undefined : await this.at(front);
    if (frontPage) return frontPage;
    const title = (await readMetadata(this.archive)).Title?.trim() || item.title;
    const links = linkList(shelf.slice(0, TITLES_ON_SHELF_PAGE).map(linkTo));
    const html = `<!doctype html>${pageHead(path, title)}<h1>${escapeHtml(title)}</h1>${links}`;
    return { kind: 'shelf', path, title, item, entries: [path], ...madePage(async () => html) };
  }
}

/** Nearly no page has a frame, so its bytes are searched without being decoded. */
function mentionsFrame(bytes: Uint8Array): boolean {
  const letterAt = (at: number): string => String.fromCharCode(bytes[at]! | 0x20);
  for (let at = bytes.indexOf(0x3c); at >= 0; at = bytes.indexOf(0x3c, at + 1)) {
    const name = letterAt(at + 1) === 'i' ? at + 2 : at + 1;
    if (letterAt(name) === 'f' && letterAt(name + 1) === 'r') return true;
  }
  return false;
}

const linkTo = ({ title, files }: ShelfEntry): TitleSuggestion => ({ title, path: files[0]!.path });

/** What a shelf's path for a file shares with that file's entry, which an old archive keeps in a namespace. */
export const shelfNameOf = (path: string): string => pageNameOf(path.replace(/^[-I]\//, ''));

/** A pack keeps its source's list of titles, and only some of their files. */
async function onlyPresent(archive: Archive, shelf: ShelfEntry[]): Promise<ShelfEntry[]> {
  const present = new Set<string>();
  for await (const { path } of archive.entries()) present.add(shelfNameOf(path));
  return shelf
    .map((entry) => ({ ...entry, files: entry.files.filter(({ path }) => present.has(shelfNameOf(path))) }))
    .filter(({ files }) => files.length > 0);
}

const opened = new WeakMap<Archive, () => Promise<Documents>>();

/** The same object each time, for as long as the archive is open. */
export function openDocuments(archive: Archive): Promise<Documents> {
  if (!opened.has(archive))
    opened.set(
      archive,
      once(async () => new Documents(archive, await chooseLayout(archive))),
    );
  return opened.get(archive)!();
}
