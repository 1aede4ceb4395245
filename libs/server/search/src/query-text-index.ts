import {
  type Hit,
  type Hits,
  isUnspaced,
  pairsOf,
  parseQuery,
  type SearchOptions,
} from '@postil/search/node';
import type { Database } from '@postil/server/platform';
import { type Archive, foldText, suggestTitles } from '@postil/zim';
import { configOf, tableOf, type TextIndex } from './text-indexes';

/** Ranking reads each candidate, so a query of only very common words ranks this many and no more. */
const MAX_CANDIDATES = 10_000;
/** A word in the text, two unused weights, and a word in the title. */
const WEIGHTS = '{0.1, 0, 0, 0.3}';
/** As in BM25, a word's worth levels off, the later the longer the page. This is the rank of one mention. */
const SATURATION = 0.06;

/** A word holds only letters, digits and marks, so it cannot be syntax. */
function termOf(word: string): string {
  if (!isUnspaced(word)) return word;
  const pairs = pairsOf(word).slice(0, -1);
  return pairs.length > 0 ? `(${pairs.join(' & ')})` : `${word}:*`;
}

/** `ts_rank` knows nothing of how rare a word is, so each word is ranked alone and weighed by that. */
export async function queryTextIndex(
  { pool }: Database,
  index: TextIndex,
  archive: Archive,
  query: string,
  { limit, match }: Pick<Required<SearchOptions>, 'limit' | 'match'>,
): Promise<Hits> {
  const { words, excluded } = parseQuery(query);
  if (words.length === 0) return { total: 0, hits: [] };
  const [table, config] = [tableOf(index), configOf(index)];
  const { rows: terms } = await pool.query<{ term: string; pages: number }>(
    `SELECT term, (SELECT count(*) FROM (SELECT FROM ${table} WHERE words @@ query LIMIT $3) AS few)::int AS pages
     FROM unnest($2::text[]) AS term, to_tsquery($1::regconfig, term) AS query`,
    [config, words.map(termOf), MAX_CANDIDATES],
  );
  const rare = terms.filter(({ pages }) => pages > 0 && pages < MAX_CANDIDATES);
  const needed = (match === 'any' && rare.length > 0 ? rare : terms).map(({ term }) => term);
  const filter = [
    `(${needed.join(match === 'any' ? ' | ' : ' & ')})`,
    ...excluded.map((word) => `!${termOf(word)}`),
  ];

  const { rows } = await pool.query<{ entry: number; score: number; total: number }>(
    `WITH terms AS MATERIALIZED (
       SELECT to_tsquery($1::regconfig, term) AS query FROM unnest($2::text[]) AS term),
     found AS MATERIALIZED (
       SELECT entry, length(words) AS size, ARRAY(SELECT ts_rank('${WEIGHTS}', words, query) FROM terms) AS ranks
       FROM ${table} WHERE words @@ to_tsquery($1::regconfig, $4) LIMIT $5)
     SELECT entry, count(*) OVER ()::int AS total,
       (SELECT sum(rarity * rank / (rank + ${SATURATION} * (0.25 + 0.75 * size / usual)))
        FROM unnest($3::float8[], ranks) AS t(rarity, rank)) AS score
     FROM found, (SELECT avg(size)::float8 AS usual FROM found) AS sizes
     ORDER BY score DESC, entry LIMIT $6`,
    [
      config,
      terms.map(({ term }) => term),
      terms.map(({ pages }) => Math.log(1 + (Math.max(0, index.done - pages) + 0.5) / (pages + 0.5))),
      filter.join(' & '),
      MAX_CANDIDATES,
      limit,
    ],
  );
  const hits = await Promise.all(
    rows.map(async ({ entry, score }) => {
      const { path, title } = await archive.entryAt(entry);
      return { path, title, score: score / (rows[0]!.score || 1), snippet: [] };
    }),
  );
  const named = hits.length > 0 && (await articleNamed(archive, query));
  const ordered = named ? [named, ...hits.filter(({ path }) => path !== named.path)].slice(0, limit) : hits;
  return { total: Math.max(rows[0]?.total ?? 0, ordered.length), hits: ordered };
}

/** The article whose title is the query. By its words alone, a short page that mentions it would rank higher. */
async function articleNamed(archive: Archive, query: string): Promise<Hit | undefined> {
  const [first] = await suggestTitles(archive, query, 1);
  const item =
    first && foldText(first.title) === foldText(query.trim()) && (await archive.findItem(first.path));
  return item ? { path: item.path, title: item.title, score: 1, snippet: [] } : undefined;
}
