import { existsSync, statSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import {
  labelOf,
  MAX_QUERY_LENGTH,
  mergeHits,
  parseQuery,
  type Searchable,
  searchArchive,
  XapianSearch,
} from '@postil/search/node';
import { archiveNameOf } from '@postil/zim';
import { openArchive } from '@postil/zim/node';
import { print, printable } from '../output';

export interface SearchFlags {
  json?: boolean;
  any?: boolean;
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

export async function printSearch(source: string, query: string, flags: SearchFlags): Promise<void> {
  const start = wholeNumber('--start', flags.start, 0);
  const end = start + wholeNumber('--limit', flags.limit, 1);
  if (query.length > MAX_QUERY_LENGTH)
    throw new Error(`A search can be at most ${MAX_QUERY_LENGTH} characters long.`);
  if (parseQuery(query).words.length === 0) throw new Error('Give at least one word to search for.');

  const locations = await locationsAt(source);
  const xapian = new XapianSearch({ atOnce: 1 });
  const opened: Searchable[] = [];
  try {
    const lists = [];
    let total = 0;
    for (const location of locations) {
      try {
        const from = { location, archive: await openArchive(location) };
        opened.push(from);
        if (process.stderr.isTTY && !(await xapian.canSearch(from)))
          console.error(
            `No index can be used for ${printable(from.archive.source.name)}, so all of it is read.`,
          );
        const match = flags.any ? 'any' : 'all';
        const found = await searchArchive(xapian, from, query, {
          limit: end,
          match,
          snippets: false,
          scanMs: Infinity,
        });
        for (const problem of found.unread ?? []) console.error(`Not searched: ${printable(problem)}`);
        if (found.partial)
          console.error(`Time ran out before every PDF and EPUB in ${printable(location)} was read.`);
        total += found.total;
        lists.push(found.hits.map((hit) => ({ ...hit, from })));
      } catch (error) {
        if (locations.length === 1) throw error;
        console.error(`postil: ${printable((error as Error).message)}`);
        process.exitCode = 1;
      }
    }
    const hits = mergeHits(lists, query, end).slice(start);
    for (const hit of hits) {
      await xapian.addSnippets(hit.from, query, [hit]);
      const { path, title, page, score } = hit;
      const archive = archiveNameOf(hit.from.archive.source.name);
      const snippet = hit.snippet.map(({ text }) => text).join('');
      const place = locations.length > 1 ? `${archive}/${path}` : path;
      await print(
        flags.json
          ? `${JSON.stringify({ archive, path, title, page, score, snippet })}\n`
          : `${printable(place)}\t${printable(labelOf(hit))}\n    ${printable(snippet)}\n`,
      );
    }
    if (!flags.json && (total === 0 || process.stderr.isTTY))
      console.error(total === 0 ? 'Nothing was found.' : `Showing ${hits.length} of ${total}.`);
  } finally {
    await Promise.all([xapian.close(), ...opened.map(({ archive }) => archive.close())]);
  }
}
