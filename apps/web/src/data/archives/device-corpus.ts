import type { SearchResults } from '@postil/api-schema';
import { Article, articleCache, type Corpus } from '@postil/retrieval';
import type { ApiClient } from '@postil/sync-client';
import { foldText } from '@postil/zim';
import type { OpenArchive } from './open-archive';
import { readText } from './read-text';

/** Each name costs a look-up, which may be a request. */
const MAX_NAMES = 12;
const recent = articleCache(1_500_000);

export async function readArticleOf(archive: OpenArchive, path: string): Promise<Article | undefined> {
  const { article } = await recent.get(`${archive.summary.id}/${archive.summary.name}/${path}`, async () => {
    const text = await readText(archive, path);
    return text?.parts.length ? { article: new Article(text) } : {};
  });
  return article;
}

/** An archive as the reader sees it: on the device, or page by page from the server. */
export function deviceCorpus(archive: OpenArchive, api: ApiClient): Corpus {
  const { name } = archive.summary;
  return {
    article: (path) => readArticleOf(archive, path),
    suggest: (start) => archive.suggest(start),
    async search(q, limit) {
      const found = await archive.search?.(q, { limit, match: 'any', snippets: false });
      if (found?.isTitlesOnly) {
        const lists = await Promise.all(q.split(' ', 4).map((word) => archive.suggest(word)));
        return lists.flatMap((titles) => titles.slice(0, 2).map(({ path }) => path));
      }
      if (found) return found.hits.map(({ path }) => path);
      const query = new URLSearchParams({
        q: q.slice(0, 1000),
        archive: name,
        limit: String(limit),
        match: 'any',
        snippets: 'false',
      });
      return (await api.get<SearchResults>(`api/search?${query}`)).hits.map(({ path }) => path);
    },
    async named(names) {
      const isProper = (each: string): boolean => /^\P{Ll}/u.test(each) && /(^| )\P{Ll}\S*$/u.test(each);
      const likeliest = [...names.filter(isProper), ...names.filter((each) => !isProper(each)).reverse()];
      const found = likeliest.slice(0, MAX_NAMES).map(async (each) => {
        const bare = each.replace(/(['’]s|s)$/, '');
        const spellings = [foldText(each), foldText(bare)];
        const match = (await archive.suggest(bare || each)).find(({ title }) =>
          spellings.includes(foldText(title)),
        );
        return match ? [{ name: each, path: match.path }] : [];
      });
      return (await Promise.all(found)).flat();
    },
  };
}
