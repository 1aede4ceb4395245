import type { SearchHit, SearchResults } from '@postil/api-schema';
import { mergeHits } from '@postil/search';
import { UnreachableError } from '@postil/sync-client';
import {
  findArchive,
  isOnDevice,
  knownArchives,
  openArchive,
  serverArchives,
} from '../../data/archives/catalog';
import type { Profile } from '../../data/session/profile';

export type Hit = Pick<SearchHit, 'archive' | 'path' | 'title' | 'page' | 'score' | 'snippet'>;

export interface Found extends Omit<SearchResults, 'hits'> {
  hits: Hit[];
  /** The server was out of reach, so these are from the device alone. */
  deviceOnly?: boolean;
}

export const PAGE_SIZE = 20;

/** By its index on the device, or else by its titles. Such hits come in order but with no scores. */
async function searchDevice(profile: Profile, name: string, query: string, limit: number): Promise<Found> {
  const archive = (await openArchive(name, profile))!;
  const text = await archive.search?.(query, { limit });
  const hits = text?.hits ?? (await archive.suggest(query)).map((title) => ({ ...title, snippet: [] }));
  return {
    total: text?.total ?? hits.length,
    hits: hits.map((hit, at) => ({ ...hit, archive: name, score: 1 / (1 + at / PAGE_SIZE) })),
    indexing: text && text.indexed < 1 ? [name] : [],
    titlesOnly: text ? [] : [name],
  };
}

async function searchServer({ api }: Profile, names: string[], query: string, pages: number): Promise<Found> {
  const ask = (page: number): Promise<SearchResults> => {
    const parameters = new URLSearchParams({
      q: query,
      start: String(page * PAGE_SIZE),
      limit: String(PAGE_SIZE),
    });
    for (const name of names) parameters.append('archive', name);
    return api.send('GET', `api/search?${parameters}`, undefined, 45_000);
  };
  const answers = await Promise.all(Array.from({ length: pages }, (_, page) => ask(page)));
  return { ...answers.at(-1)!, hits: answers.flatMap(({ hits }) => hits) };
}

/** The first `pages` pages of hits in one archive, or with no name in all, wherever they are. */
export async function findText(
  profile: Profile,
  query: string,
  name: string | undefined,
  pages: number,
): Promise<Found> {
  const count = pages * PAGE_SIZE;
  const onDevice = knownArchives().filter(
    (archive) => isOnDevice(archive.name) && (!name || archive.name === name),
  );
  const onServer = (work: string): boolean => findArchive(serverArchives(), work) !== undefined;
  const fromDevice = (archives: typeof onDevice): Promise<Found[]> =>
    Promise.all(archives.map((archive) => searchDevice(profile, archive.name, query, count)));

  let parts: Found[];
  let deviceOnly = false;
  if (name && onDevice.length > 0) {
    parts = await fromDevice(onDevice);
    // The server may have an index of an archive that is too large to have one here.
    if (parts[0]!.titlesOnly.length > 0 && serverArchives().some((archive) => archive.name === name))
      parts = [await searchServer(profile, [name], query, pages).catch(() => parts[0]!)];
  } else {
    try {
      const server = await searchServer(profile, name ? [name] : [], query, pages);
      parts = [server, ...(await fromDevice(onDevice.filter(({ work }) => !onServer(work))))];
    } catch (error) {
      if (!(error instanceof UnreachableError) || onDevice.length === 0) throw error;
      [parts, deviceOnly] = [await fromDevice(onDevice), true];
    }
  }
  return {
    total: parts.reduce((sum, { total }) => sum + total, 0),
    hits: mergeHits(
      parts.map(({ hits }) => hits),
      query,
      count,
    ),
    indexing: parts.flatMap(({ indexing }) => indexing),
    titlesOnly: parts.flatMap(({ titlesOnly }) => titlesOnly),
    deviceOnly,
  };
}
