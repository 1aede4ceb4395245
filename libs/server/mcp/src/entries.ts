import { type Article, isReadable, pathsForName, wordsOf } from '@postil/retrieval';
import { type Archive, findPage, foldText, isHtml, type Item, pageNameOf, suggestTitles } from '@postil/zim';
import { distance } from 'fastest-levenshtein';
import { type Shelf, type Shelved, ToolError } from './shelf';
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
export async function findEntry({ archive, summary }: Shelved, given: string): Promise<Item> {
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
  const suggested = (await Promise.all(starts.map((start) => suggestTitles(archive, start, 50)))).flat();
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
  if (best && (best.slips === 0 || (isSlip && !hasRival))) return (await archive.findItem(best.path))!;
  const nearest = [...new Set(ranked.map(({ path }) => path))].slice(0, SUGGESTIONS);
  const advice = nearest.length > 0 ? `The nearest are: ${nearest.join(', ')}.` : 'Search for it instead.';
  throw new ToolError(`Entry not found: "${given}" in ${summary.name}. ${advice}`);
}

export async function findArticle(shelf: Shelf, shelved: Shelved, path: string): Promise<Article> {
  const item = await findEntry(shelved, path);
  if (!isReadable(item)) throw new ToolError(`${item.path} is ${item.mimeType}, not an article.`);
  return shelf.article(shelved, item);
}

export const isText = ({ mimeType }: Item): boolean =>
  /^text\/|^application\/(json|javascript|xml)\b|\+(xml|json)\b/i.test(mimeType);

export async function readStart(archive: Archive, item: Item, maxBytes: number): Promise<Buffer> {
  const parts: Uint8Array[] = [];
  for await (const part of archive.stream(item, 0, maxBytes)) parts.push(part);
  return Buffer.concat(parts);
}

/** Headings as Markdown and the text between them, without navigation or footnotes. */
function markdownOf(article: Article): string {
  const body = article.bodyWithin({ start: 0, end: article.text.length });
  const blocks = [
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

const MAX_TEXT_BYTES = 4 << 20;

async function textOf(shelf: Shelf, shelved: Shelved, item: Item): Promise<string> {
  const { archive } = shelved;
  if (isHtml(item)) return markdownOf(await shelf.article(shelved, item));
  if (isText(item)) return (await readStart(archive, item, MAX_TEXT_BYTES)).toString();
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
  shelf: Shelf,
  shelved: Shelved,
  item: Item,
  requested: string,
  { length, offset = 0 }: Paging,
): Promise<string> {
  const text = await textOf(shelf, shelved, item);
  refusePastEnd(text, offset);
  const shown = clip(text, offset, length);
  const end = offset + shown.length;
  const where =
    requested === item.path
      ? [`Path: ${item.path}`]
      : [`Requested Path: ${requested}`, `Actual Path: ${item.path}`];
  const more =
    end < text.length
      ? [`[Content truncated at ${end} of ${text.length} characters. For more, pass content_offset=${end}.]`]
      : [];
  return [
    `# ${item.title}`,
    [...where, `Type: ${item.mimeType}`].join('\n'),
    '## Content',
    shown,
    ...more,
  ].join('\n\n');
}
