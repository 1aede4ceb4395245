import {
  type ArchiveDocument,
  decodeText,
  fileOf,
  LIMITS,
  openDocuments,
  pageNamed,
  pdfPagePath,
} from '@postil/documents';
import { type Article, pathsForName, wordsOf } from '@postil/retrieval';
import { type Archive, findPage, foldText, type Item, pageNameOf } from '@postil/zim';
import { distance } from 'fastest-levenshtein';
import { type McpLibrary, type McpArchive, ToolError } from './library';
import { decodePart } from './uris';

const SUGGESTIONS = 5;

const loosely = (name: string): string => wordsOf(foldText(name)).join(' ');

/** Metadata and indexes, which a new archive keeps outside its paths. */
async function inNamespace(archive: Archive, path: string): Promise<Item | undefined> {
  const entry = /^[MWX]\/./.test(path) ? await archive.findInNamespace(path[0]!, path.slice(2)) : undefined;
  return entry && archive.resolve(entry);
}

/**
 * The entry at a path, or the one that a near miss means: another namespace, case or encoding, spaces for
 * underscores, a title, or a slip of a letter or two. Anything further off is refused, with suggestions.
 */
export async function findEntry({ archive, summary }: McpArchive, given: string): Promise<Item> {
  const exact = (await archive.findItem(given)) ?? (await inNamespace(archive, given));
  if (exact) return exact;
  const bare = [given, decodePart(given)].map((path) =>
    path
      .trim()
      .replace(/^(https?:\/\/|\.?\/)/, '')
      .replace(/^[AC]\//, ''),
  );
  const name = pageNameOf(bare[1]!.replace(/#.*/, '')).replaceAll('_', ' ');
  for (const path of new Set([
    ...bare,
    encodeURI(bare[1]!.replace(/\p{Surrogate}/gu, '')),
    ...pathsForName(name).slice(0, 1),
  ])) {
    const item = await findPage(archive, path);
    if (item) return item;
  }

  const wanted = loosely(name);
  const starts = [name, wanted, wanted.slice(0, Math.ceil(wanted.length / 2)), wanted.slice(0, 3)];
  const documents = await openDocuments(archive);
  const suggested = (await Promise.all(starts.map((start) => documents.suggest(start, 50)))).flat();
  const ranked = [...new Map(suggested.map((each) => [each.title, each])).values()]
    .map((each) => ({
      ...each,
      slips: Math.min(
        ...[each.title, pageNameOf(each.path)].map((known) => distance(wanted, loosely(known))),
      ),
    }))
    .sort((a, b) => a.slips - b.slips);
  const [best] = ranked;
  const digits = (text: string): string => text.replace(/\D/g, '');
  const hasRival = ranked.some(({ slips, path }) => slips === best!.slips && path !== best!.path);
  // Apollo 12 is not a misspelling of Apollo 13.
  const isSlip =
    best && best.slips <= Math.min(2, wanted.length / 5) && digits(best.title) === digits(wanted);
  const meant = best && (best.slips === 0 || (isSlip && !hasRival)) && (await findPage(archive, best.path));
  if (meant) return meant;
  const nearest = [...new Set(ranked.map(({ path }) => path))].slice(0, SUGGESTIONS);
  const advice = nearest.length > 0 ? `The nearest are: ${nearest.join(', ')}.` : 'Search for it instead.';
  throw new ToolError(`Entry not found: "${given}" in ${summary.name}. ${advice}`);
}

/** As `findEntry`, but through stubs, and into a PDF or an EPUB. */
export async function findDocument(source: McpArchive, given: string): Promise<ArchiveDocument> {
  const documents = await openDocuments(source.archive);
  for (const path of [given, decodePart(given)].filter((each) => fileOf(each) !== each)) {
    const inBook = await documents.find(path);
    if (inBook) return inBook;
  }
  const item = await findEntry(source, given);
  // Metadata lies outside the paths.
  const found = /^[MWX]\//.test(given) ? undefined : await documents.find(item.path);
  return found ?? documents.of(item);
}

function pathOf(document: ArchiveDocument): string {
  const page = pageNamed(document);
  return page ? pdfPagePath(document.path, page) : document.path;
}

async function articleOf(
  library: McpLibrary,
  source: McpArchive,
  document: ArchiveDocument,
): Promise<Article> {
  const path = pathOf(document);
  if (document.kind === 'file') throw new ToolError(`${path} is ${document.mimeType}, not an article.`);
  const article = await library.article(source, path);
  if (!article) throw new ToolError(`There is no ${path} in ${source.summary.name}.`);
  return article;
}

export const findArticle = async (library: McpLibrary, source: McpArchive, path: string): Promise<Article> =>
  articleOf(library, source, await findDocument(source, path));

export const isText = ({ mimeType }: Pick<Item, 'mimeType'>): boolean =>
  /^text\/|^application\/(json|javascript|xml)\b|\+(xml|json)\b/i.test(mimeType);

export async function readStart(archive: Archive, item: Item, maxBytes: number): Promise<Buffer> {
  const parts: Uint8Array[] = [];
  for await (const part of archive.stream(item, 0, maxBytes)) parts.push(part);
  return Buffer.concat(parts);
}

/** The start of a text, in whichever encoding it is stored. */
export async function readTextStart(archive: Archive, item: Item, maxBytes: number): Promise<string> {
  const bytes = await readStart(archive, item, maxBytes);
  let end = bytes.length;
  // Half a character would make UTF-8 look like another encoding.
  if (end === maxBytes) while (end > maxBytes - 4 && bytes[--end]! >> 6 === 0b10);
  return decodeText({ bytes: bytes.subarray(0, end), mimeType: item.mimeType });
}

/** Headings as Markdown and the text between them, without navigation or footnotes. A book's parts show their paths. */
function markdownOf(article: Article): string {
  const body = article.bodyWithin({ start: 0, end: article.text.length });
  const { parts } = article.page;
  const blocks = [
    ...(parts.length > 1 ? parts : [])
      .filter(({ start, end }) => end > start)
      .map(({ start, path }) => ({ start, text: `[${path}]` })),
    ...body.map(({ start, end }) => ({ start, text: article.text.slice(start, end).trim() })),
    ...article.headings
      .filter((heading) => heading.number && article.bodyWithin(heading).length > 0)
      .map(({ start, level, text }) => ({ start, text: `${'#'.repeat(level)} ${text}` })),
  ];
  return blocks
    .sort((a, b) => a.start - b.start)
    .flatMap(({ text }) => text || [])
    .join('\n\n');
}

async function textOf(library: McpLibrary, source: McpArchive, document: ArchiveDocument): Promise<string> {
  const { archive } = source;
  const { kind, item, isStored } = document;
  if (kind !== 'file' && kind !== 'text') {
    const text = markdownOf(await articleOf(library, source, document));
    return text || (kind === 'pdf' ? 'This has no text. It may be a scan.' : '');
  }
  if (!isStored)
    return isText(document) ? decodeText({ ...document, bytes: await document.read() }) : 'Binary content.';
  if (isText(item)) return readTextStart(archive, item, LIMITS.pageBytes);
  return `Binary content of ${await archive.sizeOf(item)} bytes; get_binary_entry reads it.`;
}

/** Cuts between characters, never inside one. */
export function clip(text: string, start: number, length: number): string {
  const part = text.slice(start, start + length);
  return /[\ud800-\udbff]$/.test(part) ? part.slice(0, -1) : part;
}

export interface Paging {
  length: number;
  offset?: number;
}

/** An empty page would look like an empty entry. */
export function refusePastEnd(text: string, offset: number): void {
  if (offset > 0 && offset >= text.length)
    throw new ToolError(`content_offset is past the end: there are ${text.length} characters.`);
}

export async function renderEntry(
  library: McpLibrary,
  source: McpArchive,
  document: ArchiveDocument,
  requested: string,
  { length, offset = 0 }: Paging,
): Promise<string> {
  const text = await textOf(library, source, document);
  const path = pathOf(document);
  refusePastEnd(text, offset);
  const shown = clip(text, offset, length);
  const end = offset + shown.length;
  const where =
    requested === path ? [`Path: ${path}`] : [`Requested Path: ${requested}`, `Actual Path: ${path}`];
  const more =
    end < text.length
      ? [`[Content truncated at ${end} of ${text.length} characters. For more, pass content_offset=${end}.]`]
      : [];
  return [
    `# ${document.title}`,
    [...where, `Type: ${document.mimeType}`].join('\n'),
    '## Content',
    shown,
    ...more,
  ].join('\n\n');
}
