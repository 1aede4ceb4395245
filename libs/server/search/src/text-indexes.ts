import { createHash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { Scope } from '@postil/documents';
import { fileOf, type Searchable, type WordBatch } from '@postil/search/node';
import { Database } from '@postil/server/platform';

/**
 * Indexes can be built again and may be far larger than everyone's notes, so they lie in a schema of their
 * own, which migrations and backups leave alone.
 */
const SCHEMA = 'postil_search_1';
/** A USB stick that is away for a few days keeps its indexes. */
const KEEP_ABSENT = '7 days';

export interface TextIndex {
  key: string;
  stemmer: string;
  /** Entries read so far, and entries in all, which is null until the job has counted them. */
  done: number;
  total: number | null;
  /** A PDF has one for each page. */
  rows: number;
  problem: string | null;
  ageMs: number;
}

export const isComplete = (index?: TextIndex): boolean => index !== undefined && index.done === index.total;
const digestOf = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 24);
/** Raise the number when the rows or the text change, and archives are indexed again. */
export const indexKey = (source: Searchable, scope: Scope): string =>
  digestOf(`2/${scope}/${fileOf(source).stamp}`);
/** That of the index which release 0.1.0 would have built. */
export const releasedKey = (source: Searchable): string => digestOf(fileOf(source).stamp);
export const keysOf = (source: Searchable): string[] => [
  indexKey(source, 'all'),
  indexKey(source, 'books'),
  releasedKey(source),
];
export const tableOf = ({ key }: Pick<TextIndex, 'key'>): string => `${SCHEMA}.pages_${key}`;
export const configOf = ({ stemmer }: Pick<TextIndex, 'stemmer'>): string =>
  stemmer === 'simple' ? 'pg_catalog.simple' : `${SCHEMA}.${stemmer}`;

const englishNames = new Intl.DisplayNames('en', { type: 'language', fallback: 'none' });

/** PostgreSQL names its stemmers in English, so `fra` gives `french`, whether or not there is such a stemmer. */
function stemmerOf(language: string): string {
  const code = /^[a-z]{2,3}\b/i.exec(language.trim())?.[0];
  const name = code && englishNames.of(code)?.toLowerCase();
  return /^[a-z]+/.exec(name ?? '')?.[0] ?? 'simple';
}

/** PostgreSQL refuses these in JSON, and a file's title may hold anything. */
const storable = (text: string): string => text.replace(/[\0\p{Surrogate}]/gu, '\uFFFD');

const CHARACTERS_PER_INSERT = 1 << 18;

/** A book is one batch, however long, and as one statement would hold up the event loop and a core. */
function* inChunks(rows: WordBatch['rows']): Generator<WordBatch['rows']> {
  for (let next = 0; next < rows.length;) {
    const first = next;
    for (let size = 0; next < rows.length && size < CHARACTERS_PER_INSERT; next++)
      size += rows[next]!.text.length;
    yield rows.slice(first, next);
  }
}

/** The PostgreSQL full-text indexes: a table for each archive, and a row that says how far it has got. */
@Injectable()
export class TextIndexes {
  constructor(private readonly database: Database) {}

  async find(keys: string[]): Promise<Map<string, TextIndex>> {
    if (keys.length === 0 || !(await this.exist())) return new Map();
    const { rows } = await this.database.pool.query<TextIndex>(
      `SELECT *, extract(epoch FROM now() - created_at)::float8 * 1000 AS "ageMs"
       FROM ${SCHEMA}.indexes WHERE key = ANY($1)`,
      [keys],
    );
    return new Map(rows.map((row) => [row.key, row]));
  }

  /** `archiveId` is set for an archive that only some people may read. */
  async unfinished(): Promise<{ key: string; archiveId?: string }[]> {
    if (!(await this.exist())) return [];
    const { rows } = await this.database.pool.query<{ key: string; restricted_id?: string | null }>(
      `SELECT * FROM ${SCHEMA}.indexes WHERE done IS DISTINCT FROM total`,
    );
    return rows.map(({ key, restricted_id }) => ({ key, archiveId: restricted_id ?? undefined }));
  }

  /** Those of archives that only some people may read. */
  async restricted(): Promise<{ key: string; archiveId: string }[]> {
    if (!(await this.exist())) return [];
    // An older table gets the column with its next index.
    const { rows } = await this.database.pool.query<{ key: string; restricted_id?: string | null }>(
      `SELECT * FROM ${SCHEMA}.indexes`,
    );
    return rows.flatMap(({ key, restricted_id: archiveId }) => (archiveId ? { key, archiveId } : []));
  }

  /** Makes an empty index, unless there is one. `restrictedId` is the UUID of an archive that is not open to all. */
  create(key: string, language: string, restrictedId?: string): Promise<void> {
    return this.database.transaction(async (client) => {
      await client.query('SELECT pg_advisory_xact_lock(hashtext($1))', [SCHEMA]);
      await client.query(`CREATE SCHEMA IF NOT EXISTS ${SCHEMA};
        CREATE TABLE IF NOT EXISTS ${SCHEMA}.indexes (
          key text PRIMARY KEY, stemmer text NOT NULL, done int NOT NULL DEFAULT 0, total int, problem text,
          created_at timestamptz NOT NULL DEFAULT now(), seen_at timestamptz NOT NULL DEFAULT now());
        ALTER TABLE ${SCHEMA}.indexes ADD COLUMN IF NOT EXISTS rows int NOT NULL DEFAULT 0,
          ADD COLUMN IF NOT EXISTS restricted_id text;
        CREATE TABLE IF NOT EXISTS ${tableOf({ key })} (
          entry int NOT NULL, part jsonb, split bool NOT NULL, words tsvector NOT NULL);
        CREATE INDEX IF NOT EXISTS words_${key} ON ${tableOf({ key })} USING gin (words);
        CREATE INDEX IF NOT EXISTS split_${key} ON ${tableOf({ key })} (entry) WHERE split`);

      const wanted = stemmerOf(language);
      const { rows } = await client.query<{ schema: string }>(
        'SELECT cfgnamespace::regnamespace::text AS schema FROM pg_ts_config WHERE cfgname = $1',
        [wanted],
      );
      const stemmer = rows.length > 0 ? wanted : 'simple';
      if (stemmer !== 'simple' && !rows.some(({ schema }) => schema === SCHEMA)) {
        // PostgreSQL's own drops common words, and then nobody could find "The Who".
        const config = configOf({ stemmer });
        await client.query(`CREATE TEXT SEARCH DICTIONARY ${config} (TEMPLATE = snowball, LANGUAGE = ${stemmer});
          CREATE TEXT SEARCH CONFIGURATION ${config} (COPY = pg_catalog.simple);
          ALTER TEXT SEARCH CONFIGURATION ${config} ALTER MAPPING FOR asciiword, word WITH ${config}`);
      }
      await client.query(
        `INSERT INTO ${SCHEMA}.indexes (key, stemmer, restricted_id) VALUES ($1, $2, $3)
         ON CONFLICT (key) DO UPDATE SET problem = NULL`,
        [key, stemmer, restrictedId],
      );
    });
  }

  /** Stores pages and the progress together. False if the index was dropped, or another job got there first. */
  append(
    index: TextIndex,
    from: number,
    { rows, next, total }: Omit<WordBatch, 'firstBook'>,
  ): Promise<boolean> {
    return this.database.transaction(async (client) => {
      // A batch that a power cut loses is read again, so it need not hold up the disk that notes are saved to.
      await client.query('SET LOCAL synchronous_commit = off');
      const { rowCount } = await client.query(
        `UPDATE ${SCHEMA}.indexes SET done = $3, total = $4, rows = rows + $5, problem = NULL
         WHERE key = $1 AND done = $2`,
        [index.key, from, next, total, rows.length],
      );
      if (!rowCount) return false;
      for (const some of inChunks(rows))
        await client.query(
          `INSERT INTO ${tableOf(index)}
         SELECT entry, part, split,
           setweight(to_tsvector($1::regconfig, title), 'A') || to_tsvector($1::regconfig, text)
         FROM json_to_recordset($2) AS page(entry int, part jsonb, split bool, title text, text text)`,
          [
            configOf(index),
            JSON.stringify(some, (_, value: unknown) =>
              typeof value === 'string' ? storable(value) : value,
            ),
          ],
        );
      return true;
    });
  }

  async noteProblem(key: string, problem: string): Promise<void> {
    await this.database.pool.query(`UPDATE ${SCHEMA}.indexes SET problem = $2 WHERE key = $1`, [
      key,
      problem,
    ]);
  }

  async drop(key: string): Promise<void> {
    if (!(await this.exist())) return;
    await this.database.transaction(async (client) => {
      await client.query(`DELETE FROM ${SCHEMA}.indexes WHERE key = $1`, [key]);
      await client.query(`DROP TABLE IF EXISTS ${tableOf({ key })}`);
    });
  }

  /** Drops the indexes of archives that have long been absent. */
  async keepOnly(presentKeys: string[]): Promise<void> {
    if (!(await this.exist())) return;
    const { pool } = this.database;
    await pool.query(`UPDATE ${SCHEMA}.indexes SET seen_at = now() WHERE key = ANY($1)`, [presentKeys]);
    const { rows } = await pool.query<{ key: string }>(
      `SELECT key FROM ${SCHEMA}.indexes WHERE seen_at < now() - $1::interval`,
      [KEEP_ABSENT],
    );
    for (const { key } of rows) await this.drop(key);
  }

  private async exist(): Promise<boolean> {
    const { rows } = await this.database.pool.query<{ found: boolean }>(
      `SELECT to_regclass('${SCHEMA}.indexes') IS NOT NULL AS found`,
    );
    return rows[0]!.found;
  }
}
