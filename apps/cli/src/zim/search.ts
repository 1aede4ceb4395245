import { existsSync, statSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import {
  didYouMean,
  labelOf,
  MAX_QUERY_LENGTH,
  openOwnIndex,
  parseQuery,
  refineHits,
  searchPool,
  withDefaults,
} from '@postil/search/node';
import { archiveNameOf } from '@postil/zim';
import { print, printable } from '../output';
import { type Found, SearchedArchives } from './searched-archives';

export interface SearchFlags {
  json?: boolean;
  any?: boolean;
  snippets: boolean;
  limit: string;
  start: string;
}

function wholeNumber(flag: string, given: string, least: number): number {
  if (/^\d{1,6}$/.test(given.trim()) && Number(given) >= least) return Number(given);
  throw new Error(`${flag} must be a whole number from ${least} to 999999, not "${given}".`);
}

async function locationsAt(source: string): Promise<string[]> {
  if (!existsSync(source) || !statSync(source).isDirectory()) return [source];
  const names = (await readdir(source)).filter((name) => /^[^.].*\.zim(aa)?$/i.test(name));
  if (names.length === 0) throw new Error(`${source} holds no ZIM archive.`);
  return names.sort().map((name) => join(source, name));
}

/** Nobody else is waiting here, so a quoted phrase is looked for longer than on a server. */
const CHECK_MS = 30_000;

function lineOf(hit: Found, { json, snippets }: SearchFlags, isNamed: boolean): string {
  const { path, title, page, score } = hit;
  const archive = archiveNameOf(hit.from.archive.source.name);
  const snippet = snippets ? hit.snippet.map(({ text }) => text).join('') : undefined;
  if (json) return `${JSON.stringify({ archive, path, title, page, score, snippet })}\n`;
  const heading = `${printable(isNamed ? `${archive}/${path}` : path)}\t${printable(labelOf(hit))}\n`;
  return snippet === undefined ? heading : `${heading}    ${printable(snippet)}\n`;
}

export async function printSearch(source: string, query: string, flags: SearchFlags): Promise<void> {
  const options = withDefaults({
    start: wholeNumber('--start', flags.start, 0),
    limit: wholeNumber('--limit', flags.limit, 1),
    match: flags.any ? 'any' : 'all',
    snippets: flags.snippets,
  });
  if (query.length > MAX_QUERY_LENGTH)
    throw new Error(`A search can be at most ${MAX_QUERY_LENGTH} characters long.`);
  const { words, quoted } = parseQuery(query);
  if (words.length === 0) throw new Error('Give at least one word to search for.');
  if (quoted.length > 0 && !flags.snippets)
    console.error('With --no-snippets no article is read, so a hit may have the words but not the phrase.');

  const locations = await locationsAt(source);
  const processes = searchPool({ atOnce: 1 });
  const archives = new SearchedArchives(processes, locations, flags.snippets);
  try {
    await archives.open();
    const found = await refineHits(query, options, {
      list: (limit) => archives.list(query, { limit, match: options.match }),
      read: (hits) => archives.read(query, hits),
      checkMs: CHECK_MS,
    });
    const { total, hits, unchecked } = found;
    for (const hit of hits) await print(lineOf(hit, flags, locations.length > 1));
    if (!flags.json && (total === 0 || process.stderr.isTTY))
      console.error(total === 0 ? 'Nothing was found.' : `Showing ${hits.length} of ${total}.`);
    if (unchecked)
      console.error(
        `About ${unchecked} more articles have these words, and were not checked for the phrase.`,
      );
    const indexes = await Promise.all([...archives.sources].map(({ archive }) => openOwnIndex(archive)));
    const mended = await didYouMean(
      query,
      found,
      indexes.filter((index) => index !== undefined),
    );
    if (mended) console.error(`Did you mean: ${printable(mended)}`);
  } finally {
    processes.close();
    await Promise.all([...archives.sources].map(({ archive }) => archive.close()));
  }
}
