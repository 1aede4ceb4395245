import { type Archive, findPage, foldText, type Item, resolveLink, suggestTitles } from '@postil/zim';
import { distance } from 'fastest-levenshtein';
import { PlanError, type UnknownTopic } from '../plan-error';

const MAX_MATCHES = 5;
/** Near matches cost several searches each, so a list full of mistakes gets them for the first few. */
const MAX_EXPLAINED = 5;

/** The items that `names` stand for, by name. Throws, with near matches, if any is unknown. */
export async function findTopics(
  archive: Archive,
  names: string[],
  skipUnknown = false,
): Promise<Map<string, Item>> {
  const prefix = archive.hasNewNamespaces ? '' : 'A/';
  const usualPath = (name: string): string => prefix + name.replaceAll(' ', '_');
  const usual = await archive.findEntries(names.map(usualPath));
  const found = new Map<string, Item>();
  const unknown: string[] = [];
  for (const name of names) {
    const entry = usual.get(usualPath(name));
    const item = entry ? await archive.resolve(entry) : await findLoosely(archive, name);
    if (item) found.set(name, item);
    else unknown.push(name);
  }
  if (unknown.length === 0 || (skipUnknown && found.size > 0)) return found;

  const unknownTopics: UnknownTopic[] = [];
  for (const [at, topic] of unknown.entries()) {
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
  throw new PlanError(`The archive has no article or category ${explained.join(', nor ')}${more}.`, {
    unknownTopics,
  });
}

/** A line of a pasted list, less its bullet, quotes or the address around it. */
function bareTitle(line: string): string {
  const [, inAddress] = /^https?:\/\/[^/]+\/(?:wiki\/|content\/[^/]+\/)?(.+)/.exec(line) ?? [];
  if (inAddress) return resolveLink('', `./${inAddress}`)!;
  return line
    .replace(/^([-*•–]|\d+[.)])\s+/, '')
    .replace(/[,;]+$/, '')
    .replace(/^(?:["“'‘]|\[\[)(.*)(?:["”'’]|\]\])$/, '$1')
    .replace(/\s+/g, ' ');
}

async function findLoosely(archive: Archive, line: string): Promise<Item | undefined> {
  const title = bareTitle(line);
  for (const name of new Set([line, title, `Category:${title}`])) {
    const page = await findPage(archive, name);
    if (page) return page;
    const sameTitle = (await suggestTitles(archive, name, 3)).find(
      (near) => foldText(near.title) === foldText(name),
    );
    if (sameTitle) return archive.findItem(sameTitle.path);
  }
  return undefined;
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
