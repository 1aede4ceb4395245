import { TitleIndex } from '@postil/xapian';
import { type Archive, suggestTitles, type TitleSuggestion, ZimError } from '@postil/zim';

/** By the archive's own index of titles. Its sorted list stands in for one that is absent, damaged or finds nothing. */
export async function matchingTitles(
  archive: Archive,
  query: string,
  limit: number,
): Promise<TitleSuggestion[]> {
  const indexed = await TitleIndex.open(archive)
    .then((index) => index?.suggest(query, { limit }))
    .catch((error: unknown) => {
      if (!(error instanceof ZimError && error.kind === 'damaged')) throw error;
    });
  return indexed?.length ? indexed : suggestTitles(archive, query, limit, { anyWord: !indexed });
}
