import { type ArchiveDocument, fileOf as bookOf, openDocuments } from '@postil/documents';
import { type Requester, SERVER } from '@postil/heavy-work';
import { readExcerpts, readHitText } from '../archive/read-hits';
import type { Excerpt } from '../excerpt';
import type { Hit } from '../results';
import { fileOf, type Searchable, type SearchPool } from './search-pool';

const MAX_LIGHT_BYTES = 2 << 20;

/**
 * An ordinary page is read in this process, which has its archive open and is ready at once. A book, a huge page or a
 * user's upload may take any time and memory, and goes to one of `processes`.
 */
export async function readHits(
  processes: SearchPool,
  source: Searchable & { isUpload?: boolean },
  query: string,
  hits: Pick<Hit, 'path' | 'title'>[],
  requester: Requester = SERVER,
): Promise<Excerpt[]> {
  const { archive, isUpload } = source;
  const documents = await openDocuments(archive);
  const heavy = new Set<string>();
  const readIfLight = async (path: string): ReturnType<typeof readHitText> => {
    const isLight = async ({ kind, path: found, item }: ArchiveDocument): Promise<boolean> => {
      const isPage = (kind === 'page' || kind === 'text') && found === item.path;
      if (!isPage || (await archive.sizeOf(item)) > MAX_LIGHT_BYTES) heavy.add(path);
      return !heavy.has(path);
    };
    return isUpload || bookOf(path) !== path ? void heavy.add(path) : readHitText(documents, path, isLight);
  };
  const excerpts = await readExcerpts(query, hits, readIfLight, requester.signal);
  const left = hits.filter(({ path }) => heavy.has(path)).map(({ path, title }) => ({ path, title }));
  const others =
    left.length > 0 ? await processes.run(requester, 'readExcerpts', [fileOf(source), query, left]) : [];
  return hits.map(({ path }, at) => (heavy.has(path) ? others.shift()! : excerpts[at]!));
}
