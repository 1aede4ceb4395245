import { type Archive, findPage, foldText, type Item, suggestTitles } from '@postil/zim';
import { distance } from 'fastest-levenshtein';
import { PlanError, type UnknownTopic } from '../plan-error';
import { categoryPrefixOf } from '../select/category';
import { bareTitle, cellsOf } from './list-lines';

const MAX_MATCHES = 5;
/** Near matches cost several searches each, so a list full of mistakes gets them for the first few. */
const MAX_EXPLAINED = 5;
/** A list with this many mistakes is not one of titles, and the rest of it is not searched. */
const MAX_UNKNOWN = 100;

/** What each of `names` stands for. Throws, with near matches, if any is unknown, or with `skipUnknown` if all are. */
export async function findTopics(
  archive: Archive,
  names: string[],
  skipUnknown = false,
): Promise<Map<string, Item[]>> {
  const prefix = archive.hasNewNamespaces ? '' : 'A/';
  const usualPath = (name: string): string => prefix + name.replaceAll(' ', '_');
  const usual = await archive.findEntries(names.map(usualPath));
  const found = new Map<string, Item[]>();
  const unknown: string[] = [];
  for (const name of names) {
    const entry = usual.get(usualPath(name));
    const loosely = unknown.length < MAX_UNKNOWN;
    const items = entry ? [await archive.resolve(entry)] : loosely ? await findLine(archive, name) : [];
    if (items.length > 0) found.set(name, items);
    else unknown.push(name);
  }
  if (unknown.length === 0 || (skipUnknown && found.size > 0)) return found;
  throw await refusal(archive, unknown);
}

async function refusal(archive: Archive, unknown: string[]): Promise<PlanError> {
  const unknownTopics: UnknownTopic[] = [];
  for (const [at, topic] of unknown.slice(0, MAX_UNKNOWN).entries()) {
    unknownTopics.push({ topic, matches: at < MAX_EXPLAINED ? await nearMatches(archive, topic) : [] });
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
async function findLine(archive: Archive, line: string): Promise<Item[]> {
  const whole = await findLoosely(archive, line);
  if (whole) return [whole];
  const cells = cellsOf(line);
  const items: Item[] = [];
  for (const cell of cells[0] === line ? [] : cells) {
    const item = await findLoosely(archive, cell);
    if (!item) return [];
    items.push(item);
  }
  return items;
}

async function findLoosely(archive: Archive, line: string): Promise<Item | undefined> {
  const title = bareTitle(line);
  if (!title) return undefined;
  for (const name of new Set([line, title])) {
    const item = await findTitle(archive, name);
    if (item) return item;
  }
  const category = await categoryPrefixOf(archive);
  return category === undefined ? undefined : findTitle(archive, category + title);
}

async function findTitle(archive: Archive, title: string): Promise<Item | undefined> {
  const page = await findPage(archive, title);
  if (page) return page;
  const same = (await suggestTitles(archive, title, 3)).find(
    (near) => foldText(near.title) === foldText(title),
  );
  return same && archive.findItem(same.path);
}

/** A typing mistake leaves the start of the title, or of one of its words, as it should be. */
async function nearMatches(archive: Archive, line: string): Promise<string[]> {
  const title = bareTitle(line).slice(0, 100);
  const starts = [1, 0.75, 0.5, 0.3].map((share) =>
    title.slice(0, Math.max(2, Math.floor(title.length * share))),
  );
  const titles = new Set<string>();
  for (const query of new Set([...starts, ...title.split(' ').slice(1, 4)])) {
    for (const near of await suggestTitles(archive, query, 20)) titles.add(near.title);
  }
  const typed = foldText(title);
  return [...titles]
    .map((near) => ({ near, edits: distance(typed, foldText(near)) }))
    .filter(({ near, edits }) => edits <= Math.max(2, typed.length / 2) || foldText(near).includes(typed))
    .sort((a, b) => a.edits - b.edits)
    .slice(0, MAX_MATCHES)
    .map(({ near }) => near);
}
