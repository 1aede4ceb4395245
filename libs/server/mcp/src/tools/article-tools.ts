import type { Span } from '@postil/anchoring';
import { fileOf, openDocuments, resolveReference } from '@postil/documents';
import type { Article, Heading } from '@postil/retrieval';
import { z } from 'zod';
import { clip, findArticle } from '../entries';
import { findArchive } from '../library';
import { entry_path, limitOf, offset, pageOf, tool, zim_file_path } from './tool';

const MAX_HEADINGS = 300;
const LABEL_LENGTH = 200;
const MAX_LINKS_FOLLOWED = 5000;

const wordsIn = (text: string): string[] => text.split(/\s+/).filter(Boolean);

const bodyOf = (article: Article, span: Span, role?: 'prose'): string =>
  article
    .bodyWithin(span)
    .filter((part) => !role || part.role === role)
    .map((part) => article.plain(part))
    .join(' ')
    .trim();

const named = ({ title, path }: Article): object => ({ title, path, content_type: 'text/html' });
const headingOf = ({
  level,
  text,
  id,
  number,
}: Heading): Pick<Heading, 'level' | 'text' | 'id' | 'number'> => ({
  level,
  text: clip(text, 0, LABEL_LENGTH),
  id,
  number,
});

export const getArticleStructure = tool({
  name: 'get_article_structure',
  description: "An article's headings, with the size and first words of each section.",
  input: { zim_file_path, entry_path, limit: limitOf(100, MAX_HEADINGS), offset },
  async run({ zim_file_path, entry_path, limit, offset }, { library }) {
    const article = await findArticle(library, await findArchive(library, zim_file_path), entry_path);
    const { page, paging } = pageOf(article.headings, offset, limit);
    const sections = page.map((heading) => ({
      title: clip(heading.text, 0, LABEL_LENGTH),
      level: heading.level,
      content_preview: clip(bodyOf(article, heading, 'prose'), 0, LABEL_LENGTH),
      word_count: wordsIn(bodyOf(article, heading)).length,
    }));
    const word_count = wordsIn(bodyOf(article, { start: 0, end: article.text.length })).length;
    return { ...named(article), headings: page.map(headingOf), sections, word_count, ...paging };
  },
});

export const getTableOfContents = tool({
  name: 'get_table_of_contents',
  description: "An article's headings as a tree.",
  input: { zim_file_path, entry_path },
  async run({ zim_file_path, entry_path }, { library }) {
    const article = await findArticle(library, await findArchive(library, zim_file_path), entry_path);
    const open = [{ level: 0, children: [] as object[] }];
    let max_depth = 0;
    for (const heading of article.headings.slice(0, MAX_HEADINGS)) {
      const node = { ...headingOf(heading), children: [] };
      while (open.at(-1)!.level >= heading.level) open.pop();
      open.at(-1)!.children.push(node);
      open.push(node);
      max_depth = Math.max(max_depth, heading.level);
    }
    const { length } = article.headings;
    return {
      ...named(article),
      toc: open[0]!.children,
      heading_count: length,
      max_depth,
      is_truncated: length > MAX_HEADINGS,
    };
  },
});

export const getEntrySummary = tool({
  name: 'get_entry_summary',
  description: "An article's opening paragraphs, without its boxes and navigation.",
  input: { zim_file_path, entry_path, max_words: z.number().int().min(10).max(1000).default(200) },
  async run({ zim_file_path, entry_path, max_words }, { library }) {
    const article = await findArticle(library, await findArchive(library, zim_file_path), entry_path);
    const start = article.lead?.start ?? 0;
    const end = article.headings.find((heading) => heading.start > start)?.start ?? article.text.length;
    const opening = bodyOf(article, { start, end }, 'prose') || bodyOf(article, { start, end });
    const words = wordsIn(opening);
    // Scripts without spaces would otherwise have no bound.
    const summary = clip(words.slice(0, max_words).join(' '), 0, max_words * 12);
    return {
      ...named(article),
      summary,
      word_count: wordsIn(summary).length,
      is_truncated: summary !== words.join(' '),
    };
  },
});

const KINDS = ['internal', 'external', 'media'] as const;

export const extractArticleLinks = tool({
  name: 'extract_article_links',
  description: "An article's links and media. Each kind is paged by itself.",
  input: { zim_file_path, entry_path, limit: limitOf(100, 500), offset, kind: z.enum(KINDS).optional() },
  async run({ zim_file_path, entry_path, limit, offset, kind }, { library }) {
    const article = await findArticle(library, await findArchive(library, zim_file_path), entry_path);
    const links = {
      internal: new Map<string, object>(),
      external: new Map<string, object>(),
      media: new Map<string, object>(),
    };
    for (const { href: target, text, kind } of article.links) {
      if (kind !== 'link' && kind !== 'media') continue;
      const { paths, outside } = resolveReference({
        href: target,
        from: article.path,
        base: article.page.base,
      });
      const path = outside ? undefined : paths.at(-1);
      if (path === article.path || (path === undefined && !/^(https?:)?\/\//i.test(target))) continue;
      const list = links[kind === 'media' ? 'media' : path === undefined ? 'external' : 'internal'];
      if (!list.has(path ?? target))
        list.set(path ?? target, { url: clip(target, 0, 1000), path, text: clip(text, 0, LABEL_LENGTH) });
    }
    const shown = KINDS.filter((each) => (kind ?? each) === each);
    const lists = KINDS.flatMap((each) => [
      [`${each}_links`, shown.includes(each) ? [...links[each].values()].slice(offset, offset + limit) : []],
      [`total_${each}_links`, links[each].size],
    ]);
    const has_more = shown.some((each) => links[each].size > offset + limit);
    return { ...named(article), ...(Object.fromEntries(lists) as object), offset, limit, has_more };
  },
});

export const getRelatedArticles = tool({
  name: 'get_related_articles',
  description: 'The articles in the archive that this one links to, the most often linked first.',
  input: { zim_file_path, entry_path, limit: limitOf(10, 100) },
  async run({ zim_file_path, entry_path, limit }, { library }) {
    const source = await findArchive(library, zim_file_path);
    const article = await findArticle(library, source, entry_path);
    const links = article.links.slice(0, MAX_LINKS_FOLLOWED).flatMap((link) => {
      const { paths } = resolveReference({ href: link.href, from: article.path, base: article.page.base });
      return link.kind === 'link' ? paths.map((path) => ({ ...link, path })) : [];
    });
    const documents = await openDocuments(source.archive);
    // The chapters of an EPUB are no entries. A PDF's page has no links, and its file is not opened here.
    const file = fileOf(article.path);
    const chapters =
      file === article.path || links.length === 0 ? [] : ((await documents.book(file))?.order ?? []);
    const entries = await source.archive.findEntries(new Set(links.map(({ path }) => path)));
    const related = new Map<string, { path: string; title: string; link_text: string; weight: number }>();
    for (const { path, text, role } of links) {
      const stored = entries.has(path) ? await source.archive.resolve(entries.get(path)!) : undefined;
      const linked = stored && (await documents.of(stored));
      const item = linked && linked.kind !== 'file' ? linked : chapters.find((each) => each.path === path);
      if (!item || item.path === article.path) continue;
      const known = related.get(item.path) ?? {
        path: item.path,
        title: item.title,
        link_text: clip(text, 0, LABEL_LENGTH),
        weight: 0,
      };
      related.set(item.path, {
        ...known,
        weight: known.weight + (role === 'furniture' || role === 'navigation' ? 0.1 : 1),
      });
    }
    const best = [...related.values()].sort((a, b) => b.weight - a.weight).slice(0, limit);
    return { entry_path: article.path, outbound_results: best.map(({ weight: _, ...result }) => result) };
  },
});
