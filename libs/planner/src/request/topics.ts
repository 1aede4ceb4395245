import { type Documents, fileOf } from '@postil/documents';
import { searchIn, searchTopic } from '@postil/search';
import { findPage, foldText, type Item, suggestTitles } from '@postil/zim';
import { distance } from 'fastest-levenshtein';
import { PlanError, type UnknownTopic } from '../errors';
import { shelvedAs, withItsPages } from '../select/books';
import { categoryPrefixOf } from '../select/category';
import { bareTitle, cellsOf } from './list-lines';

const MAX_MATCHES = 5;
/** Near matches cost several searches each, so a list full of mistakes gets them for the first few. */
const MAX_EXPLAINED = 5;
/** A list with this many mistakes is not one of titles, and the rest of it is not searched. */
const MAX_UNKNOWN = 100;

/** What each of `names` stands for. Throws, with near matches, if any is unknown, or with `skipUnknown` if all are. */
export async function findTopics(
  documents: Documents,
  names: string[],
  skipUnknown = false,
): Promise<Map<string, Item[]>> {
  const { archive } = documents;
  const prefix = archive.hasNewNamespaces ? '' : 'A/';
  const usualPath = (name: string): string => prefix + name.replaceAll(' ', '_');
  const usual = await archive.findEntries(names.map(usualPath));
  const found = new Map<string, Item[]>();
  const unknown: string[] = [];
  for (const name of names) {
    const entry = usual.get(usualPath(name));
    const loosely = unknown.length < MAX_UNKNOWN;
    const items = entry ? [await archive.resolve(entry)] : loosely ? await findLine(documents, name) : [];
    const whole: Item[] = [];
    for (const item of items) for (const page of await withItsPages(documents, item)) whole.push(page);
    if (whole.length > 0) found.set(name, whole);
    else unknown.push(name);
  }
  if (unknown.length === 0 || (skipUnknown && found.size > 0)) return found;
  throw await refusal(documents, unknown);
}

async function refusal(documents: Documents, unknown: string[]): Promise<PlanError> {
  const unknownTopics: UnknownTopic[] = [];
  for (const [at, topic] of unknown.slice(0, MAX_UNKNOWN).entries()) {
    unknownTopics.push({ topic, matches: at < MAX_EXPLAINED ? await nearMatches(documents, topic) : [] });
  }
  const explained = unknownTopics
    .slice(0, MAX_EXPLAINED)
    .map(
      ({ topic, matches }) =>
        `"${topic}"${matches.length > 0 ? ` (did you mean ${matches.join('; ')}?)` : ''}`,
    );
  const more =
    unknown.length > MAX_EXPLAINED ? `, nor ${unknown.length - MAX_EXPLAINED} more of the topics` : '';
  return new PlanError(`The archive has no article or category ${explained.join(', nor ')}${more}.`, {
    unknownTopics,
  });
}

/** Titles may hold commas, so a line is taken for several only if it is not one. */
async function findLine(documents: Documents, line: string): Promise<Item[]> {
  const query = searchIn(line);
  if (query) return (await import('./search-topic')).bestHits(documents, query);
  const whole = await findLoosely(documents, line);
  if (whole.length > 0) return whole;
  const cells = cellsOf(line);
  const items: Item[] = [];
  for (const cell of cells[0] === line ? [] : cells) {
    const named = await findLoosely(documents, cell);
    if (named.length === 0) return [];
    items.push(...named);
  }
  return items;
}

async function findLoosely(documents: Documents, line: string): Promise<Item[]> {
  const { archive } = documents;
  const title = bareTitle(line);
  if (!title) return [];
  for (const name of new Set([line, title])) {
    const shelved = await shelvedAs(documents, name);
    if (shelved.length > 0) return shelved;
    const item = await findTitle(documents, name);
    if (item) return [item];
  }
  const category = await categoryPrefixOf(archive);
  const item =
    category === undefined
      ? await findInLibrary(documents, line, title)
      : await findTitle(documents, category + title);
  return item ? [item] : [];
}

/** A part of a PDF or an EPUB stands for its file. */
async function findTitle({ archive }: Documents, title: string): Promise<Item | undefined> {
  const page = await findPage(archive, title);
  if (page || fileOf(title) !== title) return page ?? findPage(archive, fileOf(title));
  const same = (await suggestTitles(archive, title, 3)).find(
    (near) => foldText(near.title) === foldText(title),
  );
  return same && archive.findItem(same.path);
}

/** In a library of books: by its address on the site, or by the one title that is the same but for a number. */
async function findInLibrary(documents: Documents, line: string, title: string): Promise<Item | undefined> {
  const { archive, sharedEntries } = documents;
  if (sharedEntries.length === 0) return undefined;
  const routed = (await documents.route(line)) ?? (await documents.route(title));
  if (routed) return findPage(archive, routed);
  const numbered = (await suggestTitles(archive, title, 50)).filter(
    (near) => foldText(near.title.replace(/^[\w. ]{1,20}: /, '')) === foldText(title),
  );
  return numbered.length === 1 ? archive.findItem(numbered[0]!.path) : undefined;
}

/** A typing mistake leaves the start of the title, or of one of its words, as it should be. */
async function nearMatches(documents: Documents, line: string): Promise<string[]> {
  const query = searchIn(line);
  if (query) return (await (await import('./search-topic')).mendings(documents, query)).map(searchTopic);
  const title = bareTitle(line).slice(0, 100);
  const starts = [1, 0.75, 0.5, 0.3].map((share) =>
    title.slice(0, Math.max(2, Math.floor(title.length * share))),
  );
  const titles = new Set<string>();
  for (const query of new Set([...starts, ...title.split(' ').slice(1, 4)])) {
    for (const near of await documents.suggest(query, 20)) titles.add(near.title);
  }
  const typed = foldText(title);
  return [...titles]
    .map((near) => ({ near, edits: distance(typed, foldText(near)) }))
    .filter(({ near, edits }) => edits <= Math.max(2, typed.length / 2) || foldText(near).includes(typed))
    .sort((a, b) => a.edits - b.edits)
    .slice(0, MAX_MATCHES)
    .map(({ near }) => near);
}
