import type { ArchiveSummary } from '@postil/api-schema';
import { type ApiClient, ApiError, readBody, UnreachableError } from '@postil/sync-client';
import { encodePath } from '@postil/zim/text';
import type { OpenArchive } from './open-archive';
import type { PageCache } from './page-cache';

const SUGGESTIONS = 10;

export const archiveRoute = ({ name }: ArchiveSummary): string => `api/library/${encodeURIComponent(name)}`;

/** Some archives have an all-zero UUID, so the name is part of the key. */
export const serverPageKey = ({ id, name }: ArchiveSummary, path: string): string => `${id}/${name}/${path}`;

/** An archive on the server. An edition never changes, so what was read once comes from the device. */
export function openServerArchive(summary: ArchiveSummary, api: ApiClient, cache: PageCache): OpenArchive {
  const route = archiveRoute(summary);
  const contentRoute = (path: string): string => `${route}/content/${encodePath(path)}`;
  const cacheKey = (path: string): string => serverPageKey(summary, path);

  async function request(
    path: string,
    method: 'GET' | 'HEAD',
  ): Promise<{ response: Response; path: string } | undefined> {
    try {
      const response = await api.fetch(contentRoute(path), { method });
      const realPath = response.headers.get('X-Postil-Path');
      // A Wi-Fi sign-in page answers every address, and must not be kept as an article.
      if (realPath === null) throw new UnreachableError(new Error('Something else answered for the server.'));
      return { response, path: decodeURIComponent(realPath) };
    } catch (error) {
      if (error instanceof ApiError && error.status === 404) return undefined;
      throw error;
    }
  }

  return {
    summary,
    archiveId: summary.id,
    async read(path) {
      const cached = await cache.get(cacheKey(path));
      if (cached) return cached;
      const found = await request(path, 'GET');
      if (!found) return undefined;
      const body = await readBody(found.response).catch((error: unknown) => {
        throw new UnreachableError(error);
      });
      const mimeType = found.response.headers.get('Content-Type') ?? 'application/octet-stream';
      const resource = { path: found.path, mimeType, bytes: new Uint8Array(body) };
      for (const alias of new Set([path, found.path])) void cache.put(cacheKey(alias), resource);
      return resource;
    },
    streamUrl: (path) => api.baseUrl + contentRoute(path),
    findPage: async (path) => ((await cache.get(cacheKey(path))) ?? (await request(path, 'HEAD')))?.path,
    suggest: (query) =>
      api.get(`${route}/suggest?${new URLSearchParams({ q: query, limit: String(SUGGESTIONS) })}`),
    backlinks: (path) => api.get(`${route}/backlinks?${new URLSearchParams({ path })}`),
    random: () => api.get(`${route}/random`),
  };
}
