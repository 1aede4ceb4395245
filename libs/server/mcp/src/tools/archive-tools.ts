import { formatSize } from '@postil/planner';
import { isPage, unlessUnreadable } from '@postil/documents';
import type { Article } from '@postil/retrieval';
import { type Archive, countMedia, type Entry, type Item, readMetadata } from '@postil/zim';
import { z } from 'zod';
import { clip, findDocument, isText, readTextStart, renderEntry } from '../entries';
import { findArchive, type McpLibrary, type McpArchive, ToolError } from '../library';
import { limitOf, offset, pageOf, tool, zim_file_path } from './tool';

const NAMESPACES: Record<string, string> = {
  '-': 'Layout: styles and scripts',
  A: 'Articles',
  C: 'Content',
  I: 'Pictures and other media',
  M: 'Metadata',
  W: 'Well-known entries, such as the main page',
  X: 'Search indexes and listings',
};
const PREVIEW_LENGTH = 200;
const METADATA_LENGTH = 2000;
const MAIN_PAGE_LENGTH = 20_000;

const namespace = z.string().trim().min(1).max(20).describe('One character, such as C, A, I, M, W or X.');

/** Old archives keep articles in A and new ones in C, and a client cannot be expected to know which this is. */
export function namespaceIn({ hasNewNamespaces }: Archive, given: string): string {
  const letter = given.replace(/\/$/, '').toUpperCase();
  if (!/^[!-~]$/.test(letter))
    throw new ToolError(`"${given}" is not a namespace; list_namespaces shows them.`);
  return letter === 'A' || letter === 'C' ? (hasNewNamespaces ? 'C' : 'A') : letter;
}

const pathIn = (archive: Archive, letter: string, { path }: Entry): string =>
  archive.hasNewNamespaces && letter !== 'C' ? `${letter}/${path}` : path;

/** With previews, if it is told how to read an article. */
async function listEntries(
  archive: Archive,
  letter: string,
  range: { start: number; end: number },
  read?: (item: Item) => Promise<Article | undefined>,
): Promise<object[]> {
  const listed: object[] = [];
  for await (const entry of archive.entries(range)) {
    const named = { path: pathIn(archive, letter, entry), title: entry.title };
    if (entry.kind === 'redirect') {
      listed.push({ ...named, redirect_to: (await archive.entryAt(entry.targetIndex)).path });
      continue;
    }
    let preview: string | undefined;
    if (read && isPage(entry)) {
      const article = await unlessUnreadable(read(entry));
      preview = article?.lead && article.plain(article.lead);
    } else if (read && isText(entry)) preview = await readTextStart(archive, entry, 4 * PREVIEW_LENGTH);
    listed.push({
      ...named,
      content_type: entry.mimeType,
      preview: preview && clip(preview, 0, PREVIEW_LENGTH),
    });
  }
  return listed;
}

export const listZimFiles = tool({
  name: 'list_zim_files',
  description: 'List the ZIM archives that can be read.',
  input: {
    name_filter: z.string().max(200).default('').describe('Only those whose file name has this text.'),
    limit: limitOf(200, 500),
    offset,
  },
  async run({ name_filter, limit, offset }, { library }) {
    const { archives, problems } = await library.list();
    const matching = archives.filter(({ summary }) =>
      `${summary.name}.zim`.toLowerCase().includes(name_filter.toLowerCase()),
    );
    const { page, paging } = pageOf(matching, offset, limit);
    const files = page.map((source) => {
      const { name, title, id, work, language, date, articleCount, sizeBytes } = source.summary;
      const sizes = { size: formatSize(sizeBytes), size_bytes: sizeBytes, article_count: articleCount };
      return {
        name: `${name}.zim`,
        path: library.pathOf(source),
        title,
        uuid: id,
        work,
        language,
        date,
        ...sizes,
      };
    });
    return { count: files.length, files, unreadable: problems.slice(0, limit), ...paging };
  },
});

export const getZimMetadata = tool({
  name: 'get_zim_metadata',
  description: "An archive's title, description, language, creator, date and counts.",
  input: { zim_file_path },
  async run({ zim_file_path }, { library }) {
    const { archive, summary } = await findArchive(library, zim_file_path);
    const [{ start, end }, metadata] = await Promise.all([archive.range(), readMetadata(archive)]);
    return {
      uuid: summary.id,
      entry_count: end - start,
      all_entry_count: archive.header.entryCount,
      article_count: summary.articleCount,
      media_count: countMedia(metadata.Counter),
      main_path: summary.mainPath,
      metadata_entries: Object.fromEntries(
        Object.entries(metadata)
          .slice(0, 100)
          .map(([name, value]) => [name, clip(value, 0, METADATA_LENGTH)]),
      ),
    };
  },
});

export async function mainPageOf(library: McpLibrary, source: McpArchive, length: number): Promise<string> {
  const item = await source.archive.mainItem();
  return item
    ? renderEntry(library, source, await findDocument(source, item.path), item.path, { length })
    : `${source.summary.name} has no main page.`;
}

export const getMainPage = tool({
  name: 'get_main_page',
  description: "The text of an archive's main page.",
  input: { zim_file_path },
  run: async ({ zim_file_path }, { library }) =>
    mainPageOf(library, await findArchive(library, zim_file_path), MAIN_PAGE_LENGTH),
});

export const listNamespaces = tool({
  name: 'list_namespaces',
  description: "An archive's namespaces, each with its exact count and a few of its entries.",
  input: { zim_file_path },
  async run({ zim_file_path }, { library }) {
    const { archive } = await findArchive(library, zim_file_path);
    const namespaces: Record<string, object> = {};
    for (const letter of '-ABCHIJMUVWXZ') {
      const { start, end } = await archive.range(letter);
      if (start === end) continue;
      const sample_entries = await listEntries(archive, letter, { start, end: Math.min(end, start + 5) });
      namespaces[letter] = { count: end - start, description: NAMESPACES[letter] ?? 'Other', sample_entries };
    }
    return {
      total_entries: archive.header.entryCount,
      has_new_namespace_scheme: archive.hasNewNamespaces,
      namespaces,
    };
  },
});

export const browseNamespace = tool({
  name: 'browse_namespace',
  description: "A page of a namespace's entries in path order, with previews.",
  input: { zim_file_path, namespace, limit: limitOf(50, 200), offset },
  async run({ zim_file_path, namespace, limit, offset }, { library }) {
    const source = await findArchive(library, zim_file_path);
    const { archive } = source;
    const letter = namespaceIn(archive, namespace);
    const all = await archive.range(letter);
    const start = Math.min(all.end, all.start + offset);
    const end = Math.min(all.end, start + limit);
    return {
      ...{ namespace: letter, total_in_namespace: all.end - all.start, offset, limit },
      ...{ returned_count: end - start, has_more: end < all.end },
      entries: await listEntries(archive, letter, { start, end }, (item) =>
        library.article(source, item.path),
      ),
    };
  },
});

export const walkNamespace = tool({
  name: 'walk_namespace',
  description: 'Go through every entry of a namespace. Pass next_cursor back until done is true.',
  input: { zim_file_path, namespace, cursor: offset, limit: limitOf(200, 500) },
  async run({ zim_file_path, namespace, cursor, limit }, { library }) {
    const { archive } = await findArchive(library, zim_file_path);
    const letter = namespaceIn(archive, namespace);
    const all = await archive.range(letter);
    const start = Math.min(all.end, Math.max(all.start, cursor));
    const end = Math.min(all.end, start + limit);
    const entries = await listEntries(archive, letter, { start, end });
    return { namespace: letter, entries, next_cursor: end < all.end ? end : null, done: end === all.end };
  },
});
