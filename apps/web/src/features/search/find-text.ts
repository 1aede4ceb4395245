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

interface Asked {
  limit: number;
  snippets: boolean;
  signal: AbortSignal;
}

/** The most that the server gives at once. */
const HITS_PER_REQUEST = 100;

async function searchDevice(profile: Profile, name: string, query: string, asked: Asked): Promise<Found> {
  const archive = (await openArchive(name, profile))!;
  const { isIndexing, isTitlesOnly, isDamaged, ...found } = await archive.search!(query, asked);
  return {
    ...found,
    hits: found.hits.map((hit) => ({ ...hit, archive: name })),
    indexing: isIndexing ? [name] : [],
    titlesOnly: isTitlesOnly ? [name] : [],
    lackingWords: found.lacksWords ? [name] : [],
    damaged: isDamaged ? [name] : [],
  };
}

async function searchServer(
  { api }: Profile,
  names: string[],
  query: string,
  { limit, snippets }: Asked,
): Promise<Found> {
  const ask = (start: number): Promise<SearchResults> => {
    const parameters = new URLSearchParams({
      q: query,
      start: String(start),
      limit: String(Math.min(HITS_PER_REQUEST, limit - start)),
      snippets: String(snippets),
    });
    for (const name of names) parameters.append('archive', name);
    return api.send('GET', `api/search?${parameters}`, undefined, 45_000);
  };
  const length = Math.ceil(limit / HITS_PER_REQUEST);
  const answers = await Promise.all(Array.from({ length }, (_, at) => ask(at * HITS_PER_REQUEST)));
  return { ...answers.at(-1)!, hits: answers.flatMap(({ hits }) => hits) };
}

/** The best hits in one archive, or with no name in all, wherever they are. */
export async function findText(
  profile: Profile,
  query: string,
  name: string | undefined,
  asked: Asked,
): Promise<Found> {
  const onDevice = knownArchives().filter(
    (archive) => isOnDevice(archive.name) && (!name || archive.name === name),
  );
  const onServer = (work: string): boolean => findArchive(serverArchives(), work) !== undefined;
  const fromDevice = (archives: typeof onDevice): Promise<Found[]> =>
    Promise.all(archives.map((archive) => searchDevice(profile, archive.name, query, asked)));

  let parts: Found[];
  let deviceOnly = false;
  if (name && onDevice.length > 0) {
    parts = await fromDevice(onDevice);
    // The server may have an index of an archive that is too large to have one here.
    if (
      parts[0]!.titlesOnly.length + parts[0]!.lackingWords.length > 0 &&
      serverArchives().some((archive) => archive.name === name)
    )
      parts = [await searchServer(profile, [name], query, asked).catch(() => parts[0]!)];
  } else {
    try {
      const server = await searchServer(profile, name ? [name] : [], query, asked);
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
      asked.limit,
    ),
    indexing: parts.flatMap(({ indexing }) => indexing),
    titlesOnly: parts.flatMap(({ titlesOnly }) => titlesOnly),
    damaged: parts.flatMap(({ damaged }) => damaged),
    lackingWords: parts.flatMap(({ lackingWords }) => lackingWords),
    unchecked: parts.reduce((sum, { unchecked = 0 }) => sum + unchecked, 0),
    // A word that one part lacks is no mistake if another has it.
    didYouMean: [...parts]
      .sort((a, b) => b.total - a.total)
      .find(({ total, didYouMean }) => total > 0 || didYouMean)?.didYouMean,
    deviceOnly,
  };
}
