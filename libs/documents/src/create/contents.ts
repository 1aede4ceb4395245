import { encodePath } from '@postil/zim';
import mime from 'mime/lite';
import { DocumentError } from '../document-error';
import { fileName } from '../paths';
import { decodeLeniently, resolveReference } from '../references';
import { subtitleLanguage } from '../video/subtitle-names';
import type { Entries } from './entries';
import { fileKindOf, isSavedPageFolder, originalName, stemOf } from './file-kinds';
import { isXhtml, readPage, readSource, readText, type SourceDocument } from './read-source';
import { type Relink, relinkCss, relinkHtml, type Use } from './relink';
import { commonFolder, folderOf, type SourceFile, type Sources } from './sources';
import { type Subtitles, toVtt, videoPage } from './video-page';

/** What a page may take from its folder. A page from elsewhere could otherwise name any private file that lies there. */
const PAGE_PART = /^(image|video|audio|font)\/|^text\/(css|javascript|vtt)$/;
/** What a link to a page may leave out. */
const IMPLIED_ENDINGS = ['', '.md', '.html', '/index.html', '/index.md', '/README.md'];
/** Some packages of MIME types lack these. */
const VIDEO_TYPES: Record<string, string> = { m4v: 'video/mp4', mov: 'video/mp4' };

/** Chrome saves a script as `name.js.download`. */
function typeOf(path: string): string | null {
  const ending = /\.(\w+)$/.exec(path.replace(/(?<=\.js)\.[^./]+$/, ''))?.[1]?.toLowerCase() ?? '';
  return Object.hasOwn(VIDEO_TYPES, ending) ? VIDEO_TYPES[ending]! : mime.getType(ending);
}

/** The address of one entry as another writes it. */
export function hrefBetween(from: string, to: string): string {
  const shared = commonFolder([from, to]).length;
  return '../'.repeat(from.slice(shared).split('/').length - 1) + encodePath(to.slice(shared));
}

/** Puts documents in an archive with the files that they need, and makes their addresses fit. */
export class Contents {
  /** What pages name as a part of themselves, and the archive lacks. */
  readonly leftOut = new Set<string>();
  newestMs = 0;
  private readonly documents: Set<string>;
  private readonly paths = new Map<string, string>();
  private readonly taken = new Set<string>();
  private readonly stored = new Set<string>();
  private readonly waiting: (() => Promise<void>)[] = [];
  private readonly works = new Map<string, Promise<string | undefined>>();

  constructor(
    private readonly sources: Sources,
    private readonly entries: Entries,
  ) {
    this.documents = new Set(sources.documents);
    // Before any other file can take one of their paths.
    for (const path of sources.documents) this.pagePathOf(path);
  }

  /** `wanted`, or the nearest path that is free. */
  claim(wanted: string): string {
    let path = wanted;
    for (let copy = 2; this.taken.has(path); copy++) path = `${folderOf(wanted)}${copy}-${fileName(wanted)}`;
    this.taken.add(path);
    return path;
  }

  /** Resolves to the path at which it is read. */
  async add(file: SourceFile, { kind, title }: SourceDocument): Promise<string> {
    const path = this.pagePathOf(file.path);
    this.newestMs = Math.max(this.newestMs, file.modifiedMs);
    if (kind === 'video')
      await this.entries.add({ path, title, mimeType: 'text/html' }, await this.player(file, title));
    else if (kind === 'pdf' || kind === 'epub')
      await this.entries.copy({ path, title, mimeType: typeOf(file.path)!, front: true }, file);
    else await this.addPage(file, folderOf(file.path), title);
    // They add to the list as they go.
    for (const store of this.waiting) await store();
    this.waiting.length = 0;
    return path;
  }

  private pathOf(source: string): string {
    if (!this.paths.has(source)) {
      const { root } = this.sources;
      const shared = commonFolder([root, source]);
      const below = source.slice(shared.length).normalize('NFC');
      const path =
        shared !== root
          ? `_outside/${below}`
          : !this.sources.folderName && this.documents.size === 1 && this.documents.has(source)
            ? originalName(below)
            : below;
      this.paths.set(source, this.claim(path.replace(/[\\\p{Cc}]/gu, '_')));
    }
    return this.paths.get(source)!;
  }

  /** A video is read on a page that plays it. */
  private pagePathOf(source: string): string {
    if (fileKindOf(source) !== 'video') return this.pathOf(source);
    const key = `${source}/`;
    if (!this.paths.has(key)) this.paths.set(key, this.claim(`${this.pathOf(source)}.html`));
    return this.paths.get(key)!;
  }

  private async addPage(file: SourceFile, pageFolder: string, title?: string): Promise<void> {
    const xmlMode = isXhtml(file.path);
    const html = await relinkHtml(await readPage(file), xmlMode, this.relinker(file.path, pageFolder));
    const mimeType = xmlMode ? 'application/xhtml+xml' : 'text/html';
    await this.entries.add(
      { path: this.pathOf(file.path), title, mimeType, front: title !== undefined },
      html || ' ',
    );
  }

  private async player(video: SourceFile, title: string): Promise<string> {
    const [folder, page] = [folderOf(video.path), this.pagePathOf(video.path)];
    const subtitles: Subtitles[] = [];
    for (const name of (await this.sources.list(folder)).sort()) {
      const language = subtitleLanguage(fileName(video.path), name);
      const file = language !== undefined && (await this.sources.open(folder + name, folder));
      if (!file) continue;
      const [vtt, path] = [
        toVtt(await readText(file)),
        this.claim(`${stemOf(this.pathOf(video.path))}.${subtitles.length + 1}.vtt`),
      ];
      await this.entries.add({ path, mimeType: 'text/vtt' }, vtt);
      subtitles.push({ href: hrefBetween(page, path), language, vtt });
    }
    return videoPage(title, hrefBetween(page, this.store(video, typeOf(video.path)!, folder)), subtitles);
  }

  private relinker(from: string, pageFolder: string): Relink {
    const known = new Map<string, Promise<string | undefined>>();
    return (href, use, base) => {
      const key = `${use} ${href}`;
      if (!known.has(key)) known.set(key, this.relink({ href: href.trim(), from, base }, use, pageFolder));
      return known.get(key)!;
    };
  }

  private async relink(
    reference: { href: string; from: string; base?: string },
    use: Use,
    pageFolder: string,
  ): Promise<string | undefined> {
    const { href, from } = reference;
    if (!href) return undefined;
    if (
      /^(#|data:)/i.test(href) ||
      (use === 'link' && /^[a-z][a-z\d+.-]+:/i.test(href) && !/^file:/i.test(href))
    )
      return href;
    // The stand-in keeps the first folder from being taken for a crawled site's host.
    const fromRoot = /^\/(?!\/)/.test(href) && !reference.base?.includes('//');
    const { paths, outside } = resolveReference(
      fromRoot ? { href: `.${href}`, from: `-/${this.sources.root}-` } : { ...reference, from: `-/${from}` },
    );
    const source = paths.at(-1)?.startsWith('-/') ? paths.at(-1)!.slice(2) : undefined;
    const hash = href.includes('#') ? href.slice(href.indexOf('#')).replaceAll('"', '%22') : '';
    if (use === 'link') {
      const address = source === undefined ? outside : await this.link(from, source, pageFolder);
      return source === undefined ? address : address && address + hash;
    }
    const path = source === undefined ? undefined : await this.part(source, use, pageFolder);
    if (path !== undefined) return hrefBetween(this.pathOf(from), path) + hash;
    if (use !== 'text/javascript' && !href.startsWith('about:')) this.leftOut.add(decodeLeniently(href));
    return undefined;
  }

  private async link(from: string, source: string, pageFolder: string): Promise<string | undefined> {
    const to = (path: string): string => hrefBetween(this.pathOf(from), path);
    for (const ending of IMPLIED_ENDINGS) {
      const wanted = (source.replace(/\/$/, '') + ending).replace(/^\//, '');
      const file = await this.sources.open(wanted);
      if (!file) continue;
      if (this.documents.has(file.path)) return to(this.pagePathOf(file.path));
      if (fileKindOf(file.path)) return this.addressElsewhere(file);
      return to(this.store(file, typeOf(file.path) ?? 'application/octet-stream', pageFolder));
    }
    const picture = typeOf(source)?.startsWith('image/')
      ? await this.part(source, 'part', pageFolder)
      : undefined;
    return picture && to(picture);
  }

  /** A document that is served beside this one, in an archive of its own. */
  private async addressElsewhere(file: SourceFile): Promise<string | undefined> {
    const unreadable = (error: unknown): undefined => {
      if (!(error instanceof DocumentError)) throw error;
    };
    if (!this.works.has(file.path))
      this.works.set(
        file.path,
        readSource(file).then(({ work }) => work, unreadable),
      );
    const work = await this.works.get(file.path);
    const path = originalName(fileName(file.path)) + (fileKindOf(file.path) === 'video' ? '.html' : '');
    return work && `zim://${encodeURIComponent(work)}/${encodePath(path)}`;
  }

  private async part(source: string, use: Use, pageFolder: string): Promise<string | undefined> {
    const file = await this.sources.open(source, pageFolder);
    if (!file?.size) return undefined;
    const named = typeOf(file.path);
    if (named && PAGE_PART.test(named)) return this.store(file, named, pageFolder);
    if (this.documents.has(file.path)) return this.pathOf(file.path);
    // There a file has the name that its address had, which may say nothing of its type.
    const isSavedWithPage = isSavedPageFolder(fileName(folderOf(file.path)));
    const type = use === 'part' ? named : use;
    return type && (isSavedWithPage || (await this.sources.open(source)))
      ? this.store(file, type, pageFolder)
      : undefined;
  }

  /** Gives a file's path now, and writes it once the document in hand is done. */
  private store(file: SourceFile, mimeType: string, pageFolder: string): string {
    const path = this.pathOf(file.path);
    if (this.stored.has(path)) return path;
    this.stored.add(path);
    this.newestMs = Math.max(this.newestMs, file.modifiedMs);
    this.waiting.push(async () => {
      const entry = { path, mimeType, front: false };
      if (mimeType === 'text/css')
        return this.entries.add(
          entry,
          (await relinkCss(await readText(file), this.relinker(file.path, pageFolder))).replace(
            /^@charset[^;]*;/i,
            '',
          ) || ' ',
        );
      if (fileKindOf(file.path) !== 'html') return this.entries.copy(entry, file);
      return this.addPage(file, pageFolder);
    });
    return path;
  }
}
