import type { ContentSource, Resource } from '../article-frame.types';

const CACHE_BYTES = 6_000_000;
const SHARED_BY_PAGES = /css|font/;

/** Reads from one archive, and keeps the styles and fonts that its pages share. */
export class ArchiveFiles {
  private readonly cache = new Map<string, Resource>();
  private cachedBytes = 0;

  constructor(readonly source: ContentSource) {}

  /** The first of these entries that exists. */
  async read(paths: string[]): Promise<Resource | undefined> {
    for (const path of paths) {
      const resource = this.cache.get(path) ?? (await this.load(path));
      if (resource) return resource;
    }
    return undefined;
  }

  streamUrl(path: string | undefined): string | undefined {
    const url = path && this.source.streamUrl?.(path);
    return url && new URL(url, document.baseURI).href;
  }

  private async load(path: string): Promise<Resource | undefined> {
    const found = await this.source.read(path);
    if (!found) return undefined;
    // Posting a view would copy the whole buffer behind it, which may be a cluster of other entries.
    const isView = found.bytes.byteLength < found.bytes.buffer.byteLength;
    const bytes = isView ? new Uint8Array(found.bytes) : found.bytes;
    const resource = { path: found.path, mimeType: found.mimeType, bytes };
    if (SHARED_BY_PAGES.test(resource.mimeType) && !this.cache.has(path)) this.keep(path, resource);
    return resource;
  }

  private keep(path: string, resource: Resource): void {
    this.cache.set(path, resource);
    this.cachedBytes += resource.bytes.length;
    for (const [oldest, { bytes }] of this.cache) {
      if (this.cachedBytes <= CACHE_BYTES) break;
      this.cache.delete(oldest);
      this.cachedBytes -= bytes.length;
    }
  }
}
