import type { Documents } from '@postil/documents';
import {
  type Hit,
  type Hits,
  inverseFrequency,
  isKorean,
  isUnspaced,
  LENGTH_WEIGHT,
  pairsOf,
  parseQuery,
  type Wanted,
} from '@postil/search/node';
import type { Database } from '@postil/server/platform';
import { foldText, type Item, suggestTitles } from '@postil/zim';
import { configOf, tableOf, type TextIndex } from './text-indexes';

/** Ranking reads each candidate, so a query of only very common words ranks this many and no more. */
const MAX_CANDIDATES = 10_000;
/** A word in the text, two unused weights, and a word in the title. */
const WEIGHTS = '{0.1, 0, 0, 0.3}';
/** The rank of one mention. PostgreSQL gives ranks, not counts, and they level off in the query as in BM25. */
const SATURATION = 0.06;

interface Row {
  entry: number;
  part: Pick<Hit, 'path' | 'title' | 'page'> | null;
  score: number;
  total: number;
}

/** A word holds only letters, digits and marks, so it cannot be syntax. */
function termOf(word: string): string {
  if (!isUnspaced(word)) return isKorean(word) ? `${word}:*` : word;
  const pairs = pairsOf(word).slice(0, -1);
  return pairs.length > 0 ? `(${pairs.join(' & ')})` : `${word}:*`;
}

/** `ts_rank` knows nothing of how rare a word is, so each word is ranked alone and weighed by that. */
export async function queryTextIndex(
  { pool }: Database,
  index: TextIndex,
  documents: Documents,
  query: string,
  { limit, match }: Wanted,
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

  const { rows } = await pool.query<Row>(
    `WITH terms AS MATERIALIZED (
       SELECT n, to_tsquery($1::regconfig, term) AS query FROM unnest($2::text[]) WITH ORDINALITY AS t(term, n)),
     whole AS (
       SELECT entry, part, length(words) AS size, ARRAY(SELECT ts_rank('${WEIGHTS}', words, query) FROM terms) AS ranks
       FROM ${table} WHERE NOT split AND words @@ to_tsquery($1::regconfig, $4) LIMIT $5),
     -- The words of a page that has several rows may each stand in another.
     pieces AS (
       SELECT entry, part, n, sum(length(words))::int AS size, bool_or(words @@ query) AS has,
         max(ts_rank('${WEIGHTS}', words, query)) AS rank, bool_or($9::text <> '' AND words @@ to_tsquery($1::regconfig, $9)) AS unwanted
       FROM ${table}, terms WHERE split AND words @@ to_tsquery($1::regconfig, $8) GROUP BY entry, part, n),
     found AS MATERIALIZED (
       SELECT * FROM whole UNION ALL
       SELECT entry, part, max(size), array_agg(rank ORDER BY n) FROM pieces GROUP BY entry, part
       HAVING NOT bool_or(unwanted) AND CASE WHEN $7 THEN bool_and(has) ELSE bool_or(has) END)
     SELECT entry, part, count(*) OVER ()::int AS total,
       (SELECT sum(rarity * rank / (rank + ${SATURATION} * (1 - ${LENGTH_WEIGHT} + ${LENGTH_WEIGHT} * size / usual)))
        FROM unnest($3::float8[], ranks) AS t(rarity, rank)) AS score
     FROM found, (SELECT avg(size)::float8 AS usual FROM found) AS sizes
     ORDER BY score DESC, entry, part LIMIT $6`,
    [
      config,
      terms.map(({ term }) => term),
      terms.map(({ pages }) => inverseFrequency(pages, index.rows)),
      filter.join(' & '),
      MAX_CANDIDATES,
      limit,
      match === 'all',
      [...words, ...excluded].map(termOf).join(' | '),
      excluded.map(termOf).join(' | '),
    ],
  );
  const hits = await Promise.all(
    rows.map(async ({ entry, part, score }): Promise<Hit> => {
      const { path, title } = part ?? (await documents.of((await documents.archive.entryAt(entry)) as Item));
      return { path, title, page: part?.page, score: score / (rows[0]!.score || 1), snippet: [] };
    }),
  );
  const named = hits.length > 0 && (await articleNamed(documents, query));
  const ordered = named ? [named, ...hits.filter(({ path }) => path !== named.path)].slice(0, limit) : hits;
  return { total: Math.max(rows[0]?.total ?? 0, ordered.length), hits: ordered };
}

/** The article whose title is the query. By its words alone, a short page that mentions it would rank higher. */
async function articleNamed(documents: Documents, query: string): Promise<Hit | undefined> {
  const [first] = await suggestTitles(documents.archive, query, 1);
  const item =
    first &&
    foldText(first.title) === foldText(query.trim()) &&
    (await documents.archive.findItem(first.path));
  return item ? { path: item.path, title: item.title, score: 1, snippet: [] } : undefined;
}
