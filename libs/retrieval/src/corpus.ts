import { type Archive, findPage, isHtml, type Item, SharedCache, suggestTitles } from '@postil/zim';
import { Article } from './article/article';

export interface NamedArticle {
  path: string;
  /** The words of the question that name it. */
  name: string;
}

/** What retrieval needs of an archive, wherever that is held. */
export interface Corpus {
  article(path: string): Promise<Article | undefined>;
  /** Paths of articles with any of the words, best first. */
  search(words: string, limit: number): Promise<string[]>;
  /** Titles that start with these letters. */
  suggest(start: string): Promise<{ title: string; path: string }[]>;
  /** The articles that have one of these names. */
  named(names: string[]): Promise<NamedArticle[]>;
}

/** A larger page is read only this far, so that one book in a page cannot hold up everyone's questions. */
export const MAX_PAGE_BYTES = 4 << 20;
const CACHED_CHARACTERS = 4_000_000;

const articles = new SharedCache<Article>(CACHED_CHARACTERS, ({ text }) => text.length + 1000);
const archiveKeys = new WeakMap<Archive, number>();
let archiveCount = 0;

export const isReadable = (item: { mimeType: string }): boolean =>
  isHtml(item) || /^text\/(plain|markdown)\b/.test(item.mimeType);

export function articleFrom(
  page: { path: string; title: string; mimeType: string },
  source: string,
): Article {
  const asHtml = (): string =>
    source
      .replaceAll('&', '&amp;')
      .replaceAll('<', '&lt;')
      .replace(/\n\s*\n/g, '<p>');
  return new Article(page.path, page.title, isHtml(page) ? source : asHtml());
}

/** An item's text and structure. Recent ones are kept. */
export function readArticle(archive: Archive, item: Item): Promise<Article> {
  if (!archiveKeys.has(archive)) archiveKeys.set(archive, archiveCount++);
  return articles.get(`${archiveKeys.get(archive)}/${item.index}`, async () => {
    const decoder = new TextDecoder();
    let source = '';
    for await (const bytes of archive.stream(item, 0, MAX_PAGE_BYTES))
      source += decoder.decode(bytes, { stream: true });
    return articleFrom(item, source);
  });
}

const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** The paths at which a wiki would keep an article of this name. */
export function pathsForName(name: string): string[] {
  const lower = name.toLowerCase();
  const spellings = [
    name,
    capitalised(name),
    capitalised(lower),
    lower.split(' ').map(capitalised).join(' '),
  ];
  const singulars = spellings.map((each) => each.replace(/(['’]s|s)$/, ''));
  return [...new Set([...spellings, ...singulars])].map((each) => each.replaceAll(' ', '_'));
}

/**
 * Makes a full-text search into a corpus's. A question's words are seldom all in its answer, so any will do.
 * `onPartial` hears of a search that did not cover all of the text.
 */
export const byAnyWord =
  (
    search: (
      words: string,
      options: { limit: number; match: 'any'; snippets: false },
    ) => Promise<{ hits: { path: string }[]; partial?: boolean }>,
    onPartial?: () => void,
  ): Corpus['search'] =>
  async (words, limit) => {
    const { hits, partial } = await search(words, { limit, match: 'any', snippets: false });
    if (partial) onPartial?.();
    return hits.map(({ path }) => path);
  };

export function archiveCorpus(archive: Archive, search: Corpus['search']): Corpus {
  return {
    search,
    suggest: (start) => suggestTitles(archive, start),
    async article(path) {
      const item = await findPage(archive, path);
      return item && isReadable(item) ? readArticle(archive, item) : undefined;
    },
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
