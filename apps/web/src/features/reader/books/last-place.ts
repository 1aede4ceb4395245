import { pageKey } from '@postil/anchoring';
import type { Visit } from '@postil/api-schema';
import { fileOf, isBookFile } from '@postil/documents/core';
import type { Resource } from '@postil/reader-frame';
import type { OpenArchive } from '../../../data/archives/open-archive';
import { sameWork } from '../../../data/archives/work-names';
import type { ReadingHistory } from '../../../data/history/reading-history';

/** Each of these may cost a request, to learn which book it was in. */
const MOST_LOOKED_UP = 12;

export interface Opening {
  entry: Resource;
  position?: number;
}

const visitsTo = ({ summary }: OpenArchive, visits: Visit[]): Visit[] =>
  visits.filter(({ work }) => sameWork(work, summary.work));

/** The newest visit to each book or file of an archive, by the `pageKey` of its path. */
export async function lastPlaces(
  archive: OpenArchive,
  visits: Visit[],
  hasBooksOfPages: boolean,
): Promise<Map<string, Visit>> {
  const own = visitsTo(archive, visits);
  const books = await Promise.all(
    own.map(async ({ path }, at) => {
      const entry =
        hasBooksOfPages && at < MOST_LOOKED_UP ? await archive.read(path).catch(() => undefined) : undefined;
      return [pageKey(entry?.document?.book ?? fileOf(path)), own[at]!] as const;
    }),
  );
  return new Map(books.reverse());
}

/** What to show for an entry. A book in one file opens where its reader stopped, if `resume`, and an EPUB at a chapter. */
export async function openingOf(
  archive: OpenArchive,
  entry: Resource,
  history: ReadingHistory,
  resume: boolean,
): Promise<Opening> {
  const kind = entry.document?.kind;
  if (!isBookFile(kind)) return { entry };
  await history.loaded;
  const visit = resume
    ? visitsTo(archive, history.visits()).find(({ path }) => fileOf(path) === entry.path)
    : undefined;
  if (kind === 'pdf') return { entry, position: visit?.position };
  const last = visit && visit.path !== entry.path ? await archive.read(visit.path) : undefined;
  if (last?.document?.kind === 'page') return { entry: last, position: visit!.position };
  const [first] = (await archive.book(entry.path))?.order ?? [];
  return { entry: (first && (await archive.read(first.path))) ?? entry };
}
