import { decodeText, type Documents, scanScript, scanCss, scanHtml } from '@postil/documents';
import { type Archive, compress, entryOverhead, isCompressible, type Item } from '@postil/zim';
import { LRUCache } from 'lru-cache';
import { itemsAt } from '../select/resolve-all';

/** A style, script, font or picture that a page needs. */
export interface Asset {
  /** The path that pages use, which differs from the item's if it is a redirect. */
  path: string;
  item: Item;
  isMedia: boolean;
  /** Undefined if finding it out would mean fetching a whole cluster. */
  size?: number;
  /** Where it lies in the source, if it is stored uncompressed. */
  offset?: number;
  /** The room that it takes in a pack. */
  packedBytes: number;
  /** What a stylesheet or script refers to in turn. */
  needs: string[];
}

/** Up to this size, a remote archive is simply read wherever the answer lies. */
export const SMALL_ARCHIVE_BYTES = 8 << 20;
const MAX_REMEMBERED = 10_000;
/** Drawings, which are mostly formulae, shrink to less than this in a cluster. */
const DRAWING_RATIO = 0.4;
const TYPICAL_PICTURE_BYTES = 10_000;
const PARALLEL_ASSETS = 32;

const MAX_SITE_ENTRIES = 10_000;
const MAX_SITE_SCRIPTS = 200;

const isScript = ({ mimeType }: Item): boolean => /[/+-](javascript|json|wasm)\b/.test(mimeType);

export class Assets {
  private siteScripts?: Asset[];
  private layoutAssets?: Asset[];
  private readonly known = new LRUCache<string, Asset | false>({ max: MAX_REMEMBERED });

  private readonly archive: Archive;

  constructor(private readonly documents: Documents) {
    this.archive = documents.archive;
  }

  /** Those of `paths` that exist, and all that they need in turn, by path. */
  async find(paths: Iterable<string>): Promise<Map<string, Asset>> {
    const found = new Map<string, Asset>();
    const asked = new Set(paths);
    for (let wanted = [...asked]; wanted.length > 0;) {
      const assets = [
        ...wanted.flatMap((path) => this.known.get(path) || []),
        ...(await this.lookUp(wanted.filter((path) => !this.known.has(path)))),
      ];
      for (const asset of assets) found.set(asset.path, asset);
      wanted = assets.flatMap(({ needs }) => needs).filter((path) => !asked.has(path) && asked.add(path));
    }
    return found;
  }

  /** A crawled site's scripts load others by names that they compute. A small site's all go in, counted as media. */
  async loadedByScripts(): Promise<Asset[]> {
    if (this.siteScripts) return this.siteScripts;
    const paths: string[] = [];
    if (this.archive.header.entryCount <= MAX_SITE_ENTRIES) {
      for await (const entry of this.archive.entries())
        if (entry.kind === 'item' && isScript(entry)) paths.push(entry.path);
    }
    const found = await this.find(paths.length <= MAX_SITE_SCRIPTS ? paths : []);
    return (this.siteScripts = [...found.values()].map((asset) => ({ ...asset, isMedia: true })));
  }

  /**
   * What every page of a library of books needs: the lists that it is read from, and its home. The application
   * that shows it in other readers counts as media.
   */
  async ofLayout(): Promise<Asset[]> {
    if (this.layoutAssets) return this.layoutAssets;
    const { sharedEntries } = this.documents;
    const home = sharedEntries.length > 0 ? await this.archive.mainItem() : undefined;
    const needed = await this.find(home ? [...sharedEntries, home.path] : sharedEntries);
    const html = home ? decodeText({ ...home, bytes: await this.archive.read(home) }) : '';
    const application = await this.find(scanHtml(home?.path ?? '', html).resources);
    const extras = [...application.values()].filter(({ path }) => !needed.has(path));
    return (this.layoutAssets = [
      ...needed.values(),
      ...extras.map((asset) => ({ ...asset, isMedia: true })),
    ]);
  }

  private async lookUp(paths: string[]): Promise<Asset[]> {
    const present = await itemsAt(this.archive, paths);
    const assets: Asset[] = [];
    for (let first = 0; first < present.length; first += PARALLEL_ASSETS) {
      const some = present.slice(first, first + PARALLEL_ASSETS);
      assets.push(...(await Promise.all(some.map(({ path, item }) => this.describe(path, item)))));
    }
    for (const path of paths) this.known.set(path, false);
    for (const asset of assets) this.known.set(asset.path, asset);
    return assets;
  }

  private async describe(path: string, item: Item): Promise<Asset> {
    const { archive } = this;
    const isMedia = /^(image|video|audio)\/|^application\/(ogg|pdf|epub)/.test(item.mimeType);
    const overhead = entryOverhead(item.path, item.title);
    if (!isMedia && isCompressible(item.mimeType)) {
      const content = await archive.read(item);
      const scan = item.mimeType.startsWith('text/css') ? scanCss : isScript(item) ? scanScript : undefined;
      const needs = scan?.(item.path, decodeText({ ...item, bytes: content })) ?? [];
      const packedBytes = overhead + (await compress(content)).length;
      return { path, item, isMedia, size: content.length, packedBytes, needs };
    }
    const extent = await archive.extentOf(item);
    const isCheap = !archive.source.remote || archive.source.size <= SMALL_ARCHIVE_BYTES;
    const size = extent?.length ?? (isCheap ? await archive.sizeOf(item) : undefined);
    const ratio = isCompressible(item.mimeType) ? DRAWING_RATIO : 1;
    const packedBytes = overhead + Math.ceil((size ?? TYPICAL_PICTURE_BYTES) * ratio);
    return { path, item, isMedia, size, offset: extent?.offset, packedBytes, needs: [] };
  }
}
