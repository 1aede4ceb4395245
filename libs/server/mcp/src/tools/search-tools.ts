import { fileOf, openDocuments } from '@postil/documents';
import { labelOf } from '@postil/search';
import { foldText } from '@postil/zim';
import { z } from 'zod';
import { clip } from '../entries';
import { findArchive, type Hits, type McpArchive, ToolError } from '../library';
import { namespaceIn } from './archive-tools';
import { limitOf, offset, query, tool, zim_file_path } from './tool';

const SNIPPET_LENGTH = 400;
/** Filters look this far down the results. */
const FILTERED_HITS = 1000;
export const MAX_ARCHIVES_AT_ONCE = 50;

const Cursor = z.object({ query, offset, limit: limitOf(10, 100) });

const snippetOf = ({ snippet }: Hits['hits'][number]): string =>
  clip(snippet.map(({ text }) => text).join(''), 0, SNIPPET_LENGTH);

function renderHits(words: string, found: Hits, start: number, next: string): string {
  const { partial, unchecked, didYouMean } = found;
  return [
    listHits(words, found, start, next),
    didYouMean && `Did you mean: ${didYouMean}`,
    unchecked && `About ${unchecked} more articles have these words, and were not checked for the phrase.`,
    partial && 'This archive has no complete index, so not all of its text was searched.',
  ]
    .filter(Boolean)
    .join('\n\n');
}

function listHits(words: string, { total, hits }: Hits, start: number, next: string): string {
  if (total === 0) return `No results for "${words}". Try fewer or other words.`;
  if (hits.length === 0) return `Found ${total} matches for "${words}", and none is past offset ${start}.`;
  return [
    `Found ${total} matches for "${words}", showing ${start + 1}-${start + hits.length}:`,
    ...hits.map(
      (hit, at) => `## ${start + at + 1}. ${labelOf(hit)}\nPath: ${hit.path}\nSnippet: ${snippetOf(hit)}`,
    ),
    ...(start + hits.length < total ? [`For more, pass offset=${start + hits.length}${next}`] : []),
  ].join('\n\n');
}

function readCursor(cursor: string, words: string | undefined): z.infer<typeof Cursor> {
  try {
    const read = Cursor.parse(JSON.parse(Buffer.from(cursor, 'base64url').toString()));
    if (words === undefined || words === read.query) return read;
  } catch {
    // Refused below, like one for another query.
  }
  throw new ToolError('This cursor does not come from this search.');
}

export const searchZimFile = tool({
  name: 'search_zim_file',
  description: 'Search the full text of one archive. Put a phrase in quotation marks.',
  input: {
    zim_file_path,
    query: query.optional().describe('Needed unless there is a cursor.'),
    limit: limitOf(10, 100),
    offset,
    cursor: z.string().max(12_000).optional().describe("An earlier result's next_cursor."),
  },
  async run({ zim_file_path, cursor, ...given }, { library }) {
    const { query: words, offset: start, limit } = cursor ? readCursor(cursor, given.query) : given;
    if (!words) throw new ToolError('Give a query or a cursor.');
    const found = await library.search(await findArchive(library, zim_file_path), words, { start, limit });
    const next = Buffer.from(JSON.stringify({ query: words, offset: start + limit, limit })).toString(
      'base64url',
    );
    return renderHits(words, found, start, `\nnext_cursor: ${next}`);
  },
});

export const searchWithFilters = tool({
  name: 'search_with_filters',
  description: 'Search one archive, keeping to a namespace or a content type.',
  input: {
    zim_file_path,
    query,
    namespace: z.string().max(20).optional(),
    content_type: z.string().max(200).optional().describe('Such as text/html, or just text.'),
    limit: limitOf(10, 100),
    offset,
  },
  async run({ zim_file_path, query, namespace, content_type = '', limit, offset }, { library }) {
    const source = await findArchive(library, zim_file_path);
    const { archive } = source;
    const { start, end } = await archive.range(namespace ? namespaceIn(archive, namespace) : undefined);
    const kept: number[] = [];
    const all = await library.search(source, query, { limit: FILTERED_HITS, snippets: false, phrases: true });
    for (const [rank, { path }] of all.hits.entries()) {
      const item = await archive.findItem(fileOf(path));
      if (
        item &&
        item.index >= start &&
        item.index < end &&
        item.mimeType.startsWith(content_type.toLowerCase())
      )
        kept.push(rank);
    }
    const page = kept.slice(offset, offset + limit);
    const [first = 0, last = 0] = [page[0], page.at(-1)];
    const quoted =
      page.length > 0 ? await library.search(source, query, { start: first, limit: last - first + 1 }) : all;
    const hits = page.map((rank) => quoted.hits[rank - first] ?? all.hits[rank]!);
    return renderHits(query, { ...all, total: kept.length, hits }, offset, '');
  },
});

export const searchAll = tool({
  name: 'search_all',
  description: 'Search every archive at once. One that cannot be searched is skipped.',
  input: {
    query,
    limit_per_file: z.number().int().min(1).max(50).optional().describe('5 by default.'),
    limit: z.number().int().min(1).max(50).optional().describe('Another name for limit_per_file.'),
  },
  async run({ query, limit_per_file, limit = 5 }, { library }) {
    const { archives, problems } = await library.list();
    const searched = archives.slice(0, MAX_ARCHIVES_AT_ONCE);
    const most = Math.min(limit_per_file ?? limit, Math.floor(500 / searched.length));
    const per_file: object[] = [];
    let files_failed = problems.length;
    for (const source of searched) {
      const found = await library.search(source, query, { limit: most }).catch(() => void files_failed++);
      if (!found?.hits.length) continue;
      const results = found.hits.map((hit) => ({
        path: hit.path,
        title: hit.title,
        snippet: snippetOf(hit),
      }));
      const file = { zim_file_path: library.pathOf(source), name: `${source.summary.name}.zim` };
      per_file.push({
        ...file,
        has_hits: true,
        result: { total_results: found.total, results, ...(found.partial && { partial: true }) },
      });
    }
    const counts = { files_searched: searched.length, files_with_hits: per_file.length, files_failed };
    return { query, ...counts, files_not_searched: archives.length - searched.length, per_file };
  },
});

export const findEntryByTitle = tool({
  name: 'find_entry_by_title',
  description: 'Find the path of an article by its title or the start of it, whatever the case.',
  input: {
    zim_file_path,
    title: query,
    cross_file: z.boolean().default(false).describe('Look in every archive.'),
    limit: limitOf(10, 50),
  },
  async run({ zim_file_path, title, cross_file, limit }, { library }) {
    const archives: McpArchive[] = cross_file
      ? (await library.list()).archives.slice(0, MAX_ARCHIVES_AT_ONCE)
      : [await findArchive(library, zim_file_path)];
    const results = [];
    for (const source of archives) {
      const found = await openDocuments(source.archive)
        .then((documents) => documents.suggest(title, limit))
        .catch((error: unknown) => {
          if (cross_file) return [];
          throw error;
        });
      for (const [rank, each] of found.entries()) {
        const score = foldText(each.title) === foldText(title) ? 1 : Math.round(90 / (1 + rank / 10)) / 100;
        results.push({ ...each, score, zim_file: library.pathOf(source) });
      }
    }
    results.sort((a, b) => b.score - a.score);
    return {
      query: title,
      results: results.slice(0, limit),
      fast_path_hit: results[0]?.score === 1,
      files_searched: archives.length,
    };
  },
});

export const getSearchSuggestions = tool({
  name: 'get_search_suggestions',
  description: 'Complete a partly typed title.',
  input: { zim_file_path, partial_query: z.string().trim().min(2).max(200), limit: limitOf(10, 50) },
  async run({ zim_file_path, partial_query, limit }, { library }) {
    const { archive } = await findArchive(library, zim_file_path);
    const suggestions = (await (await openDocuments(archive)).suggest(partial_query, limit)).map(
      ({ title, path }) => ({
        text: title,
        path,
        type: foldText(title).startsWith(foldText(partial_query))
          ? 'title_start_match'
          : 'title_contains_match',
      }),
    );
    return { partial_query, suggestions, count: suggestions.length };
  },
});
