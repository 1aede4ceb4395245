import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { SearchHit, SearchIndex, SearchResults } from '@postil/api-schema';
import { hasBooks, openDocuments } from '@postil/documents';
import { type Requester, Turns } from '@postil/heavy-work';
import {
  type Hits,
  mergeHits,
  parseQuery,
  type SearchOptions,
  withBookHits,
  withDefaults,
  XapianSearch,
} from '@postil/search/node';
import type { LibraryArchive } from '@postil/server/library';
import { Database, Log, Settings } from '@postil/server/platform';
import { IndexingService, type IndexTarget } from './indexing.service';
import { queryTextIndex } from './query-text-index';
import { indexKey, isComplete, keysOf, type TextIndex, TextIndexes } from './text-indexes';

/** Sync shares the database's pool, so searches take few of its connections. */
const DATABASE_SEARCHES = { atOnce: 2, atOnceEach: 2, waiting: Infinity, waitingEach: Infinity };
/** Those under way mostly wait for a process or the database. A whole class may search from one address. */
const SEARCHES = { atOnce: 200, atOnceEach: 8, waiting: 1000, waitingEach: 200 };
const TITLE_HITS = 20;

type Wanted = Pick<Required<SearchOptions>, 'limit' | 'match'>;

/** Full-text search: by an archive's own index, or else by PostgreSQL's, or else by titles alone. */
@Injectable()
export class SearchService implements OnApplicationShutdown {
  readonly xapian: XapianSearch;
  private readonly databaseTurns = new Turns(DATABASE_SEARCHES);
  private readonly searches = new Turns(SEARCHES);

  constructor(
    settings: Settings,
    private readonly database: Database,
    private readonly indexing: IndexingService,
    private readonly indexes: TextIndexes,
    private readonly log: Log,
  ) {
    this.xapian = new XapianSearch({ enabled: settings.libzim });
  }

  onApplicationShutdown(): Promise<void> {
    return this.xapian.close();
  }

  async search(
    requester: Requester,
    sources: LibraryArchive[],
    query: string,
    options: SearchOptions = {},
  ): Promise<SearchResults> {
    if (parseQuery(query).words.length === 0) return { total: 0, hits: [], indexing: [], titlesOnly: [] };
    return this.searches.run(requester, () =>
      this.searchAll(requester, sources, query, withDefaults(options)),
    );
  }

  /** One archive's hits, which are `partial` unless all of its text was searched. */
  async searchOne(
    requester: Requester,
    source: LibraryArchive,
    query: string,
    options: SearchOptions,
  ): Promise<Hits> {
    const { total, hits, indexing, titlesOnly } = await this.search(requester, [source], query, options);
    return { total, hits, partial: indexing.length + titlesOnly.length > 0 };
  }

  /** What PostgreSQL has to index of an archive, if anything. */
  async targetOf(source: LibraryArchive, hasOwnIndex?: boolean): Promise<IndexTarget | undefined> {
    if (!(hasOwnIndex ?? (await this.xapian.canSearch(source).catch(() => false))))
      return { source, scope: 'all' };
    return (await holdsBooks(source)) ? { source, scope: 'books' } : undefined;
  }

  /** How each archive is searched today. */
  async describe(sources: LibraryArchive[]): Promise<SearchIndex[]> {
    const indexes = await this.indexes.find(sources.flatMap(keysOf));
    return Promise.all(
      sources.map(async (source): Promise<SearchIndex> => {
        const archive = source.summary.name;
        const target = await this.targetOf(source);
        const index = target && indexes.get(indexKey(source, target.scope));
        if (!target || (target.scope === 'books' && (!index || isComplete(index))))
          return { archive, state: 'own' };
        if (!index) return { archive, state: 'none' };
        if (index.problem) return { archive, state: 'failed', problem: index.problem };
        if (isComplete(index)) return { archive, state: 'built' };
        return { archive, state: 'building', progress: index.total ? index.done / index.total : 0 };
      }),
    );
  }

  private async searchAll(
    requester: Requester,
    sources: LibraryArchive[],
    query: string,
    { start, limit, match, snippets }: Required<SearchOptions>,
  ): Promise<SearchResults> {
    const wanted = { limit: start + limit, match };
    // One damaged archive or index must not cost the results of the others.
    const orNothing = <Result>(source: LibraryArchive, work: Promise<Result>): Promise<Result | undefined> =>
      work.catch((error: Error) => {
        requester.signal?.throwIfAborted();
        // A database error may quote the query, which is nobody else's business.
        const cause = 'code' in error ? error.code : error.message;
        return void this.log.warn({ archive: source.summary.name, cause }, 'A search failed');
      });
    const own = await Promise.all(
      sources.map((source) =>
        orNothing(source, this.xapian.search(source, query, { ...wanted, snippets: false }, requester)),
      ),
    );
    const targets = await Promise.all(
      sources.map((source, at) => this.targetOf(source, own[at] !== undefined)),
    );
    const indexes = await this.indexing
      .prepare(targets.filter((each) => each !== undefined))
      .catch((err: unknown) => {
        this.log.warn({ err }, 'The search indexes are out of reach');
        return new Map<string, TextIndex>();
      });

    const results: SearchResults = { total: 0, hits: [], indexing: [], titlesOnly: [] };
    const lists = await Promise.all(
      sources.map(async (source, at) => {
        const { name, id } = source.summary;
        let found = own[at];
        const target = targets[at];
        const index = target && indexes.get(indexKey(source, target.scope));
        const text =
          index && (await orNothing(source, this.searchText(requester, source, index, query, wanted)));
        if (text && !index.problem && !isComplete(index)) results.indexing.push(name);
        if (found) found = text ? withBookHits(found, text, query, wanted.limit) : found;
        else {
          if (!text || index.problem) results.titlesOnly.push(name);
          found = text && isComplete(index) ? text : await orNothing(source, withTitles(source, query, text));
        }
        results.total += found?.total ?? 0;
        return (found?.hits ?? []).map((hit): SearchHit => ({ archive: name, archiveId: id, ...hit }));
      }),
    );
    results.hits = mergeHits(lists, query, start + limit).slice(start);
    const addSnippets = (source: LibraryArchive): Promise<void> => {
      const its = results.hits.filter(({ archive }) => archive === source.summary.name);
      return orNothing(source, this.xapian.addSnippets(source, query, its, requester));
    };
    if (snippets) await Promise.all(sources.map(addSnippets));
    return results;
  }

  private searchText(
    requester: Requester,
    { archive }: LibraryArchive,
    index: TextIndex,
    query: string,
    wanted: Wanted,
  ): Promise<Hits> {
    return this.databaseTurns.run(requester, async () =>
      queryTextIndex(this.database, index, await openDocuments(archive), query, wanted),
    );
  }
}

/** An archive that cannot be looked into is still searched by its own index. */
const holdsBooks = ({ archive }: LibraryArchive): Promise<boolean> => hasBooks(archive).catch(() => false);

/** Matching titles, and then whatever a part of an index has found. */
async function withTitles({ archive }: LibraryArchive, query: string, text?: Hits): Promise<Hits> {
  const titles = await (await openDocuments(archive)).suggest(query, TITLE_HITS);
  const rest = text?.hits.filter(({ path }) => !titles.some((title) => title.path === path)) ?? [];
  const hits = [...titles.map((title) => ({ ...title, score: 1, snippet: [] })), ...rest];
  return { total: Math.max(hits.length, text?.total ?? 0), hits };
}
