import type { ContentSource, Resource } from '../article-frame.types';
import type { Reference } from '../messages';
import { resolveReference } from '@postil/documents/core';

const CACHE_BYTES = 6_000_000;
const PICTURE_BYTES = 10_000_000;
const SHARED_BY_PAGES = /css|font/;

/** Reads from one archive, and keeps what its pages share: styles, and the files that they name. */
export class ArchiveFiles {
  private readonly cache = new Map<string, Resource>();
  private cachedBytes = 0;
  /** Those of the page on view, for the browser's own Print, which cannot wait for them to be read. */
  private pictures = { byPath: new Map<string, Resource>(), bytes: 0 };

  constructor(readonly source: ContentSource) {}

  /** The first of these entries that exists. `from` is the entry that names it. */
  async read(paths: string[], from?: string): Promise<Resource | undefined> {
    const isOfSheet = [...this.cache.values()].some(({ path }) => path === from);
    for (const path of paths) {
      const resource = this.cache.get(path) ?? (await this.load(path, isOfSheet));
      if (resource) return resource;
    }
    return undefined;
  }

  /** What a page's frame asks for. Null if the archive has no such entry. */
  async answer(reference: Reference): Promise<Resource | null> {
    return (await this.read(resolveReference(reference).paths, reference.from)) ?? null;
  }

  atHand(path: string): Resource | undefined {
    return this.cache.get(path) ?? this.pictures.byPath.get(path);
  }

  forgetPictures(): void {
    this.pictures = { byPath: new Map(), bytes: 0 };
  }

  streamUrl(path: string | undefined): string | undefined {
    const url = path && this.source.streamUrl?.(path);
    return url && new URL(url, document.baseURI).href;
  }

  private async load(path: string, isOfSheet: boolean): Promise<Resource | undefined> {
    const found = await this.source.read(path);
    if (!found) return undefined;
    // Posting a view would copy the whole buffer behind it, which may be a cluster of other entries.
    const isView = found.bytes.byteLength < found.bytes.buffer.byteLength;
    const bytes = isView ? new Uint8Array(found.bytes) : found.bytes;
    const resource = { path: found.path, mimeType: found.mimeType, bytes };
    if (isOfSheet || SHARED_BY_PAGES.test(resource.mimeType)) this.keep(path, resource);
    else if (resource.mimeType.startsWith('image/') && (this.pictures.bytes += bytes.length) <= PICTURE_BYTES)
      this.pictures.byPath.set(path, resource);
    return resource;
  }

  private keep(path: string, resource: Resource): void {
    if (this.cache.has(path)) return;
    this.cache.set(path, resource);
    this.cachedBytes += resource.bytes.length;
    for (const [oldest, { bytes }] of this.cache) {
      if (this.cachedBytes <= CACHE_BYTES) break;
      this.cache.delete(oldest);
      this.cachedBytes -= bytes.length;
    }
  }
}
