import type { ArchiveSummary } from '@postil/api-schema';
import { type Book, pageOfShelf, type ShelfPage } from '@postil/documents/core';
import { pause } from '@postil/network';
import type { Resource } from '@postil/reader-frame';
import { type ApiClient, ApiError, readBody, UnreachableError } from '@postil/sync-client';
import { encodePath } from '@postil/zim/text';
import {
  asBlock,
  asJson,
  BLOCK_BYTES,
  blockKey,
  blocksOf,
  bookKey,
  joinBlocks,
  keptDocument,
  keptJson,
  partsKey,
  SHELF_KEY,
  SHELF_PAGE_LENGTH,
} from './cache-entries';
import type { OpenArchive } from './open-archive';
import type { PageCache } from './page-cache';

/** Raise it when an adapter of `libs/documents` changes what an entry reads as. What devices kept is then fetched again. */
const FORMAT = 1;
/** After this an outdated page is shown, and the new one is kept for next time. */
const WAIT_FOR_NEWER_MS = 3000;
const SUGGESTIONS = 10;
/** Proxies refuse an address of more than 8 KB. */
const LONGEST_QUERY = 6000;
/** A page of a PDF takes several reads in a row, and each would wait in the cache behind the last one's write. */
const KEEP_BLOCKS_AFTER_MS = 1000;
/** The server may first have to read a long book. */
const PARTS_REPLY_MS = 180_000;

export const archiveRoute = ({ name }: ArchiveSummary): string => `api/library/${encodeURIComponent(name)}`;

/** Some archives have an all-zero UUID, so the name is part of the key. */
export const serverPageKey = ({ id, name }: ArchiveSummary, path: string): string => `${id}/${name}/${path}`;

function unlessMissing(error: unknown): undefined {
  if (error instanceof ApiError && error.status === 404) return undefined;
  throw error;
}

function pathOf(response: Response): string {
  const path = response.headers.get('X-Postil-Path');
  // A Wi-Fi sign-in page answers every address, and must not be kept as an article.
  if (path === null) throw new UnreachableError(new Error('The reply did not come from the Postil server.'));
  return decodeURIComponent(path);
}

async function resourceOf(response: Response): Promise<Resource> {
  const path = pathOf(response);
  const body = await readBody(response).catch((error: unknown) => {
    throw new UnreachableError(error);
  });
  const about = response.headers.get('X-Postil-Document');
  return {
    path,
    mimeType: response.headers.get('Content-Type') ?? 'application/octet-stream',
    bytes: new Uint8Array(body),
    format: FORMAT,
    ...(about && { document: JSON.parse(decodeURIComponent(about)) }),
  };
}

/** Pictures and styles are sent as they are stored, in every format. */
const isOutdated = ({ format, mimeType }: Resource): boolean =>
  format !== FORMAT && !/^(image\/|font\/|text\/css)/.test(mimeType);

/** An archive on the server. An edition never changes, so what was read once comes from the device. */
export function openServerArchive(
  summary: ArchiveSummary,
  api: ApiClient,
  cache: Pick<PageCache, 'get' | 'put'>,
): OpenArchive {
  const route = archiveRoute(summary);
  const documentRoute = (path: string): string => `${route}/document/${encodePath(path)}`;
  const entryRoute = (path: string): string => `${route}/content/${encodePath(path)}`;
  const kept = (key: string): Promise<Resource | undefined> => cache.get(serverPageKey(summary, key));
  const keep = (key: string, resource: Resource): void =>
    void cache.put(serverPageKey(summary, key), resource);

  async function fetchDocument(path: string): Promise<Resource | undefined> {
    const resource = await api.fetch(documentRoute(path)).then(resourceOf, unlessMissing);
    if (!resource) return undefined;
    const { document } = resource;
    // The fragment is where the other path leads.
    keep(resource.path, { ...resource, document: document && { ...document, fragment: undefined } });
    if (path !== resource.path) keep(path, resource);
    return resource;
  }

  async function fromCache(path: string): Promise<Resource | undefined> {
    const cached = await keptDocument(kept, path);
    if (!cached || !isOutdated(cached)) return cached;
    const newer = fetchDocument(path).catch(() => undefined);
    return (await Promise.race([newer, pause(WAIT_FOR_NEWER_MS)])) ?? cached;
  }

  async function json<Value>(key: string, address: string, replyMs?: number): Promise<Value> {
    const known = keptJson<Value>(await kept(key));
    if (known) return known;
    const value = await api.send<Value>('GET', address, undefined, replyMs);
    keep(key, asJson(key, value));
    return value;
  }

  async function findPages(paths: string[]): Promise<(string | null)[]> {
    const query = String(new URLSearchParams(paths.map((path) => ['path', path])));
    if (query.length <= LONGEST_QUERY) return api.get(`${route}/pages?${query}`);
    if (paths.length === 1) return [null];
    const half = paths.length >> 1;
    return [...(await findPages(paths.slice(0, half))), ...(await findPages(paths.slice(half)))];
  }

  const shelfRoute = (q: string, start: number): string =>
    `${route}/shelf?${new URLSearchParams({ q, start: String(start), limit: String(SHELF_PAGE_LENGTH) })}`;

  return {
    summary,
    archiveId: summary.id,
    libraryId: summary.id,
    read: async (path) => (await fromCache(path)) ?? fetchDocument(path),
    async readRange(path, start, end) {
      const numbers = blocksOf(start, end);
      const blocks = await Promise.all(
        numbers.map(async (block) => (await kept(blockKey(path, block)))?.bytes),
      );
      const [first, last] = [blocks.indexOf(undefined), blocks.lastIndexOf(undefined)];
      if (first >= 0) {
        const from = numbers[first]! * BLOCK_BYTES;
        const headers = { Range: `bytes=${from}-${(numbers[last]! + 1) * BLOCK_BYTES - 1}` };
        const response = await api.fetch(entryRoute(path), { headers });
        // A proxy may drop the range and pass the whole file.
        const bytes = (await resourceOf(response)).bytes.subarray(response.status === 206 ? 0 : from);
        for (let at = first; at <= last; at++) {
          blocks[at] = bytes.slice((at - first) * BLOCK_BYTES, (at - first + 1) * BLOCK_BYTES);
          setTimeout(keep, KEEP_BLOCKS_AFTER_MS, blockKey(path, numbers[at]!), asBlock(path, blocks[at]!));
        }
      }
      return joinBlocks(blocks as Uint8Array[], start, end);
    },
    parts: (path) => json(partsKey(path), `${route}/parts/${encodePath(path)}`, PARTS_REPLY_MS),
    book: (path) =>
      json<Book>(bookKey(path), `${route}/book?${new URLSearchParams({ path })}`).catch(unlessMissing),
    async shelf(query, start) {
      const first = await json<ShelfPage>(SHELF_KEY, shelfRoute('', 0));
      if (first.entries.length === first.total)
        return pageOfShelf(first.entries, query, start, SHELF_PAGE_LENGTH);
      return query === '' && start === 0 ? first : api.get(shelfRoute(query, start));
    },
    streamUrl: (path) => api.baseUrl + documentRoute(path),
    entryUrl: (path) => api.baseUrl + entryRoute(path),
    findPage: async (path) =>
      (await fromCache(path))?.path ??
      api.fetch(documentRoute(path), { method: 'HEAD' }).then(pathOf, unlessMissing),
    findPages,
    suggest: (query) =>
      api.get(`${route}/suggest?${new URLSearchParams({ q: query, limit: String(SUGGESTIONS) })}`),
    backlinks: (path) => api.get(`${route}/backlinks?${new URLSearchParams({ path })}`),
    random: () => api.get(`${route}/random`),
  };
}
