import { compareText } from './bytes';
import { foldText, spellingsOf } from './fold-text';
import type { Archive } from './reader/archive';
import { type Entry, isListedType, type Item } from './reader/entry';
import type { TitleList } from './reader/title-list';
import { SharedCache } from './shared-cache';

export interface TitleSuggestion {
  title: string;
  /** The article's own path, even when the title is that of a redirect. */
  path: string;
}

/** Up to this many titles are held in memory, where a match may start at any word. */
const MAX_INDEXED_TITLES = 50_000;
const MAX_INDEXED_REMOTE_TITLES = 2000;
/** So many take a second or two to read, so they are read only once the sorted list has given too few. */
const MAX_SCANNED_TITLES = 400_000;
const MAX_QUERY_LENGTH = 200;
/** How many differently spelled prefixes are followed at once through a large list. */
const MAX_BRANCHES = 24;
/** Many matches may be redirects to one article, so more are looked at than are wanted. */
const CANDIDATES_PER_RESULT = 8;

/** A title in italics is sorted by its tag. */
const TITLE_STARTS = ['', '<i>', '&lt;i>'];

const indexes = new SharedCache<string[]>(10 * MAX_INDEXED_TITLES, (titles) => titles.length);
const indexKeys = new WeakMap<TitleList, string>();
let indexCount = 0;

/**
 * Articles whose title matches what was typed so far, whatever the case and accents. In a long list only a title's start
 * matches, unless `anyWord` is set.
 */
export async function suggestTitles(
  archive: Archive,
  query: string,
  limit = 10,
  { anyWord = false } = {},
): Promise<TitleSuggestion[]> {
  const typed = query.slice(0, MAX_QUERY_LENGTH).replaceAll('_', ' ').replace(/\s+/g, ' ').trim();
  const folded = foldText(typed);
  if (!folded) return [];
  const list = await archive.titles();
  const { remote } = archive.source;
  const wanted = limit * CANDIDATES_PER_RESULT;
  async function* candidates(): AsyncGenerator<Entry> {
    if (list.length > (remote ? MAX_INDEXED_REMOTE_TITLES : MAX_INDEXED_TITLES)) {
      const spans = remote ? likelySpans(list, typed) : everySpan(list, folded);
      yield* searchSorted(list, spans, remote ? limit : wanted);
      if (!anyWord || remote || list.length > MAX_SCANNED_TITLES) return;
    }
    yield* searchIndex(list, folded.replaceAll(NON_JOINER, ''));
  }

  const suggestions = new Map<string, TitleSuggestion>();
  for await (const entry of candidates()) {
    const item = await articleOf(archive, list, entry);
    if (item && !suggestions.has(item.path))
      suggestions.set(item.path, { title: entry.title, path: item.path });
    if (suggestions.size >= limit) break;
  }
  return [...suggestions.values()];
}

const RANDOM_TRIES = 64;

export async function randomArticle(
  archive: Archive,
  random = Math.random,
): Promise<TitleSuggestion | undefined> {
  const list = await archive.titles();
  for (let tries = 0; tries < RANDOM_TRIES && list.length > 0; tries++) {
    const item = await articleOf(archive, list, await list.at(Math.floor(random() * list.length)));
    if (item) return { title: item.title, path: item.path };
  }
  const main = await archive.mainItem();
  return main && { title: main.title, path: main.path };
}

async function articleOf(archive: Archive, list: TitleList, entry: Entry): Promise<Item | undefined> {
  const item = await archive.resolve(entry);
  return list.kind === 'v1' || isListedType(item) ? item : undefined;
}

/** Persian writes it inside words, where people often do not type it. */
const NON_JOINER = '\u200c';
const bothWays = (title: string): string =>
  title.includes(NON_JOINER) ? `${title.replaceAll(NON_JOINER, '')} ${title}` : title;

/** The exact title first, then titles that start with the query, then those in which each word of it starts a word. */
async function* searchIndex(list: TitleList, query: string): AsyncGenerator<Entry> {
  if (!indexKeys.has(list)) indexKeys.set(list, String(indexCount++));
  const titles = await indexes.get(indexKeys.get(list)!, async () => {
    const folded: string[] = [];
    for (let at = 0; at < list.length; at++) folded.push(bothWays(foldText((await list.at(at)).title)));
    return folded;
  });
  const words = query.split(' ');
  const matches: { position: number; rank: number }[] = [];
  titles.forEach((title, position) => {
    if (title.startsWith(query)) matches.push({ position, rank: title.length });
    else if (words.every((word) => startsWord(title, word)))
      matches.push({ position, rank: 1e6 + title.length });
  });
  for (const { position } of matches.sort((a, b) => a.rank - b.rank)) yield await list.at(position);
}

/** Scripts that are written without spaces may start a word anywhere. */
const JOINS_NEXT =
  /(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}ー])[\p{L}\p{N}]/u;

function startsWord(title: string, word: string): boolean {
  for (let at = title.indexOf(word); at >= 0; at = title.indexOf(word, at + 1)) {
    if (at === 0 || !JOINS_NEXT.test(title[at - 1]!)) return true;
  }
  return false;
}

/** The positions in a sorted list of the titles that start with `prefix`. */
interface Span {
  prefix: string;
  start: number;
  end: number;
}

/** With no title list, the paths are the only sorted names there are. */
const sortKey = (list: TitleList, entry: Entry): string =>
  list.kind === 'none' ? entry.path.replace(/^A\//, '') : (entry.storedTitle ?? entry.title);

async function firstFrom(list: TitleList, key: string, start: number, end: number): Promise<number> {
  while (start < end) {
    const middle = Math.floor((start + end) / 2);
    if (compareText(sortKey(list, await list.at(middle)), key) < 0) start = middle + 1;
    else end = middle;
  }
  return start;
}

/** Follows the query a letter at a time, through each spelling of it that some title has. */
async function everySpan(list: TitleList, query: string): Promise<Span[]> {
  let spans: Span[] = TITLE_STARTS.map((prefix) => ({ prefix, start: 0, end: list.length }));
  for (const letter of query) {
    const narrower: Span[] = [];
    for (const span of spans) {
      let start = span.start;
      for (const spelling of spellingsOf(letter)) {
        const prefix = span.prefix + spelling;
        const startKey = async (): Promise<string> => sortKey(list, await list.at(start));
        if (start < span.end && compareText(await startKey(), prefix) < 0) {
          start = await firstFrom(list, prefix, start, span.end);
        }
        if (start === span.end) break;
        if (!(await startKey()).startsWith(prefix)) continue;
        const end = await firstFrom(list, `${prefix}\u{10ffff}`, start, span.end);
        narrower.push({ prefix, start, end });
        start = end;
      }
    }
    spans = narrower.sort((a, b) => b.end - b.start - (a.end - a.start)).slice(0, MAX_BRANCHES);
  }
  return spans;
}

/** Over a network each probe is a request, so only the usual ways to capitalise are tried. */
function likelySpans(list: TitleList, typed: string): Promise<Span[]> {
  const lower = (list.kind === 'none' ? typed.replaceAll(' ', '_') : typed).toLowerCase();
  const upper = (letter: string): string => letter.toUpperCase();
  const prefixes = new Set([typed, lower.replace(/^./u, upper), lower.replace(/(?<=^|[ _])./gu, upper)]);
  return Promise.all(
    [...prefixes].map(async (prefix) => ({
      prefix,
      start: await firstFrom(list, prefix, 0, list.length),
      end: list.length,
    })),
  );
}

async function* searchSorted(
  list: TitleList,
  spans: Promise<Span[]>,
  perSpan: number,
): AsyncGenerator<Entry> {
  const entries: Entry[] = [];
  for (const { prefix, start, end } of await spans) {
    for (let at = start; at < Math.min(end, start + perSpan); at++) {
      const entry = await list.at(at);
      if (!sortKey(list, entry).startsWith(prefix)) break;
      entries.push(entry);
    }
  }
  yield* entries.sort((a, b) => a.title.length - b.title.length);
}
