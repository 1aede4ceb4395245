import { type Documents, readDocumentText } from '@postil/documents';
import { SharedCache } from '@postil/zim';
import { Article } from './article/article';
import { type Corpus, type NamedArticle, pathsForName } from './corpus';

const CACHED_CHARACTERS = 6_000_000;
/** Of the cache. An article of any length then stays for the next question, beside a few others. */
const LARGEST_SHARE = 0.8;

/** Keeps recent articles, each under every path that led to it. */
export const articleCache = (characters: number): SharedCache<{ article?: Article }> =>
  new SharedCache(characters, ({ article }) =>
    Math.min(Math.floor(characters * LARGEST_SHARE), (article?.text.length ?? 0) + 1000),
  );

const articles = articleCache(CACHED_CHARACTERS);
const keys = new WeakMap<Documents, number>();
let archiveCount = 0;

/** The text and structure of what a path leads to. Undefined if that is nothing, or has no text. */
export async function readArticle(documents: Documents, path: string): Promise<Article | undefined> {
  if (!keys.has(documents)) keys.set(documents, archiveCount++);
  const { article } = await articles.get(`${keys.get(documents)}/${path}`, async () => {
    const document = await documents.find(path);
    if (!document || document.kind === 'file') return {};
    const text = await readDocumentText(documents, document);
    return text.parts.length > 0 ? { article: new Article(text) } : {};
  });
  return article;
}

export function archiveCorpus(documents: Documents, search: Corpus['search']): Corpus {
  const { archive } = documents;
  return {
    search,
    suggest: (start) => documents.suggest(start),
    article: (path) => readArticle(documents, path),
    async named(names) {
      const inArchive = (path: string): string[] =>
        archive.hasNewNamespaces ? [path, `A/${path}`] : [`A/${path}`, `A/${path}.html`];
      const wanted = names.map((name) => ({ name, paths: pathsForName(name).flatMap(inArchive) }));
      const found = await archive.findEntries(wanted.flatMap(({ paths }) => paths));
      const named: NamedArticle[] = [];
      for (const { name, paths } of wanted) {
        const path = paths.find((each) => found.has(each));
        if (path !== undefined) named.push({ name, path: (await archive.resolve(found.get(path)!)).path });
      }
      return named;
    },
  };
}
