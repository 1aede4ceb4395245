import { z } from 'zod';
import { clip, findDocument, refusePastEnd } from '../entries';
import { byPreference, findArchive, type McpArchive, ToolError } from '../library';
import { browseNamespace, getMainPage, getZimMetadata, listNamespaces, listZimFiles } from './archive-tools';
import {
  extractArticleLinks,
  getEntrySummary,
  getRelatedArticles,
  getTableOfContents,
} from './article-tools';
import { getZimEntry, MAX_CONTENT_LENGTH } from './entry-tools';
import { findPassages } from './passages';
import {
  findEntryByTitle,
  getSearchSuggestions,
  MAX_ARCHIVES_AT_ONCE,
  searchAll,
  searchZimFile,
} from './search-tools';
import { offset, query, type Tool, tool, type ToolContext, zim_file_path } from './tool';

/** Small models drown in more. */
const USUAL_LENGTH = 6000;
const USUAL_LIMIT = 10;
const PASSAGES = 5;

const POLITE =
  /^(?:please |can you |could you )*(?:(?:show|give|get|tell)(?: me)? |list |what(?: is|'s| are) )?(?:all |the |an? )*/i;
const ARCHIVE = String.raw`(?: (?:for|of|in|from|about) (?:the |this )?(.+?))?`;
const ARTICLE = String.raw`(?:the )?(?:(?:article|page|entry) (?:on |about |for )?)?(.+)`;

/** A wording, the tool that it calls, and the parameter that its last words fill. */
const WORDINGS: [wording: string, tool: Tool, fills?: string][] = [
  [
    String.raw`(?:what |which )?(?:available )?(?:zim )?(?:files|archives|zims)(?: (?:are )?(?:available|there|do you have))?`,
    listZimFiles,
  ],
  [String.raw`(?:archive |zim )?(?:metadata|info|information)${ARCHIVE}`, getZimMetadata, 'zim_file_path'],
  [String.raw`(?:main|home|front) ?page${ARCHIVE}`, getMainPage, 'zim_file_path'],
  [String.raw`namespaces${ARCHIVE}`, listNamespaces, 'zim_file_path'],
  [String.raw`(?:browse|walk) (?:the )?namespace (\S+)`, browseNamespace, 'namespace'],
  [
    String.raw`(?:structure|table of contents|contents|toc|outline|sections|headings) (?:of|for|in) ${ARTICLE}`,
    getTableOfContents,
    'entry_path',
  ],
  [String.raw`(?:summary of|summari[sz]e) ${ARTICLE}`, getEntrySummary, 'entry_path'],
  [String.raw`links (?:in|of|from) ${ARTICLE}`, extractArticleLinks, 'entry_path'],
  [
    String.raw`(?:articles |pages )?related (?:articles )?(?:to|for) ${ARTICLE}`,
    getRelatedArticles,
    'entry_path',
  ],
  [String.raw`(?:suggestions for|suggest|autocomplete) (.+)`, getSearchSuggestions, 'partial_query'],
  [
    String.raw`(?:find |look up )?(?:the |an )?(?:article|page|entry) (?:titled|called|named) (.+)`,
    findEntryByTitle,
    'title',
  ],
  [
    String.raw`(?:read |open )?(?:the )?(?:article|page|entry) (?:on |about )?(.+)`,
    getZimEntry,
    'entry_path',
  ],
  [String.raw`search (?:all|every)(?: zim)?(?: files?| archives?)? for (.+)`, searchAll, 'query'],
  [String.raw`(?:search(?: for)?|find articles (?:about|on)|look for) (.+)`, searchZimFile, 'query'],
];

type Input = { zim_file_path?: string } & Record<string, unknown>;

/** A mini edition has only each article's lead, so a fuller one goes before it, unless that is held or a pack. */
const rankOf = ({ summary: { held, flavour } }: McpArchive): number =>
  held || flavour === 'pack' ? 2 : Number(flavour === 'mini');

/** With no archive named, the preferred one that has the article. */
async function holderOf(archives: McpArchive[], path: string): Promise<McpArchive | undefined> {
  for (const source of archives.toSorted((a, b) => rankOf(a) - rankOf(b) || byPreference(a, b)))
    if (await findDocument(source, path).catch(() => undefined)) return source;
  return undefined;
}

/** Of two equal passages the earlier archive's is kept. A held edition answers only for a work that has no other. */
function answering(archives: McpArchive[]): McpArchive[] {
  const inUse = new Set(archives.flatMap(({ summary }) => (summary.held ? [] : [summary.work])));
  return archives.filter(({ summary }) => !(summary.held && inUse.has(summary.work))).sort(byPreference);
}

/** Undefined when the words only looked like a command, as "links in a food chain" does. */
async function command(
  words: string,
  input: Input,
  archives: McpArchive[],
  context: ToolContext,
): Promise<string | object | undefined> {
  const call = (called: Tool, more: object): Promise<string | object> =>
    called.run(z.object(called.input).parse({ limit: USUAL_LIMIT, ...input, ...more }), context);
  const bare = words.replace(POLITE, '').replace(/[?.!]+$/, '');
  if (/^what(?: is|'s) the structure of /i.test(words)) return undefined;
  for (const [wording, called, fills = ''] of WORDINGS) {
    const match = new RegExp(`^${wording}$`, 'is').exec(bare);
    if (!match) continue;
    const said = match[1]?.replace(/^["“'](.*)["”']$/, '$1');
    if (fills === 'entry_path') {
      const holder = await holderOf(archives, said!);
      if (holder) return call(called, { entry_path: said, zim_file_path: holder.summary.name });
      return called === getZimEntry && archives.length === 1 ? call(called, { entry_path: said }) : undefined;
    }
    if (fills === 'zim_file_path') {
      if (!said || /^(archive|file|zim(?: file)?)$/i.test(said)) return call(called, {});
      const isArchive = await findArchive(context.library, said).catch(() => undefined);
      return isArchive && call(called, { zim_file_path: said });
    }
    if (archives.length > 1 && called === searchZimFile)
      return call(searchAll, { query: said, limit: input.limit ?? 3 });
    if (archives.length > 1 && called === getSearchSuggestions)
      return call(findEntryByTitle, { title: said, cross_file: true });
    return call(called, { [fills]: said, cross_file: archives.length > 1 });
  }
  return undefined;
}

export const zimQuery = tool({
  name: 'zim_query',
  description: `Ask the offline ZIM archives in plain words. A question or a topic gets the passages that answer it, word for word, with their sources.
It also understands: "list files", "search for X", "get article X", "summarize X", "summarize section 3 of X", "contents of X", "links in X", "articles related to X", "find article titled X", "suggestions for X", "metadata", "main page", "list namespaces", "browse namespace C".`,
  input: {
    query: query.describe('A question, a topic or a request.'),
    zim_file_path: zim_file_path.describe('Keeps to one archive. By default all are asked.'),
    limit: z.number().int().min(1).max(20).optional(),
    offset,
    max_content_length: z.number().int().min(100).max(100_000).default(USUAL_LENGTH),
    content_offset: offset.describe('Where to go on in a reply that was cut.'),
  },
  async run({ query: words, limit, ...given }, context) {
    const { library } = context;
    const archives = given.zim_file_path
      ? [await findArchive(library, given.zim_file_path)]
      : (await library.list()).archives.slice(0, MAX_ARCHIVES_AT_ONCE);
    // Tools are asked for all of a text, so that every reply is cut into pages in one place, below.
    const whole = { max_content_length: MAX_CONTENT_LENGTH, content_offset: 0 };
    let reply = await command(words, { ...given, ...whole, ...(limit && { limit }) }, archives, context);
    if (reply === undefined) {
      if (archives.length === 0) throw new ToolError('There are no archives.');
      const found = await findPassages(
        library,
        answering(archives),
        words,
        Math.min(100, given.offset + (limit ?? PASSAGES)),
      );
      if (found.length > 0 && given.offset >= found.length)
        return `Found ${found.length} passages, and none is past offset ${given.offset}.`;
      const passages = found.slice(given.offset).map(({ title, section, archive, path, exact }, at) => {
        const source = `Archive: ${archive}.zim\nPath: ${path}`;
        return `## ${given.offset + at + 1}. ${title}${section && `: ${section}`}\n${source}\n\n${exact}`;
      });
      reply = passages.join('\n\n') || `Nothing matches "${words}". Try other words, or "list files".`;
    }
    const text = typeof reply === 'string' ? reply : JSON.stringify(reply);
    refusePastEnd(text, given.content_offset);
    const shown = clip(text, given.content_offset, given.max_content_length);
    const end = given.content_offset + shown.length;
    return end < text.length
      ? `${shown}\n\n[Cut at ${end} of ${text.length} characters. For more, pass content_offset=${end}.]`
      : shown;
  },
});
