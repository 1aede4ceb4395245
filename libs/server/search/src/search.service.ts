import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { SearchHit, SearchIndex, SearchResults } from '@postil/api-schema';
import { hasBooks, openDocuments } from '@postil/documents';
import { type Requester, Turns } from '@postil/heavy-work';
import {
  didYouMean,
  type Excerpt,
  excerpterOf,
  type Hits,
  isDamage,
  mergeHits,
  openOwnIndex,
  parseQuery,
  readHits,
  refineHits,
  type SearchOptions,
  searchPool,
  type Speller,
  titleHits,
  titleSpeller,
  type Wanted,
  withBookHits,
  withDefaults,
} from '@postil/search/node';
import type { LibraryArchive } from '@postil/server/library';
import { Database, Log } from '@postil/server/platform';
import { IndexingService, type IndexTarget } from './indexing.service';
import { queryTextIndex } from './query-text-index';
import { indexKey, isComplete, keysOf, type TextIndex, TextIndexes } from './text-indexes';

/** Sync shares the database's pool, so searches take few of its connections. */
const DATABASE_SEARCHES = { atOnce: 2, atOnceEach: 2, waiting: Infinity, waitingEach: Infinity };
/** Those under way mostly wait for a process or the database. A whole class may search from one address. */
const SEARCHES = { atOnce: 200, atOnceEach: 8, waiting: 1000, waitingEach: 200 };
/** Of a library, the largest archives are asked how a word is spelled. */
const MAX_SPELLERS = 3;

/** Full-text search: by an archive's own index, or else by PostgreSQL's, or else by titles alone. */
@Injectable()
export class SearchService implements OnApplicationShutdown {
  readonly processes = searchPool();
  private readonly databaseTurns = new Turns(DATABASE_SEARCHES);
  private readonly searches = new Turns(SEARCHES);

  constructor(
    private readonly database: Database,
    private readonly indexing: IndexingService,
    private readonly indexes: TextIndexes,
    private readonly log: Log,
  ) {}

  onApplicationShutdown(): void {
    this.processes.close();
  }

  async search(
    requester: Requester,
    sources: LibraryArchive[],
    query: string,
    options: SearchOptions = {},
  ): Promise<SearchResults> {
    if (parseQuery(query).words.length === 0) return nothing();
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
    const { indexing, titlesOnly, ...found } = await this.search(requester, [source], query, options);
    return { ...found, partial: indexing.length + titlesOnly.length + found.lackingWords.length > 0 };
  }

  /** What PostgreSQL has to index of an archive, if anything. */
  async targetOf(source: LibraryArchive, hasOwnIndex?: boolean): Promise<IndexTarget | undefined> {
    if (!(hasOwnIndex ?? (await hasWholeIndex(source)))) return { source, scope: 'all' };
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
    options: Required<SearchOptions>,
  ): Promise<SearchResults> {
    const { match, snippets } = options;
    const found = await refineHits(query, options, {
      list: (limit) => this.list(requester, sources, query, { limit, match }),
      read: (hits) => this.read(requester, sources, query, hits),
    });
    // An index that is not whole lacks words that are spelled rightly.
    if (!snippets || found.indexing.length > 0) return found;
    const spellers = sources
      .filter(({ summary }) => ![...found.titlesOnly, ...found.damaged].includes(summary.name))
      .sort((a, b) => b.summary.articleCount - a.summary.articleCount)
      .slice(0, MAX_SPELLERS)
      .map((source) => this.spellerOf(requester, source));
    return { ...found, didYouMean: await didYouMean(query, found, spellers) };
  }

  private spellerOf(requester: Requester, source: LibraryArchive): Speller {
    const count: Speller['count'] = async (query) =>
      (await this.list(requester, [source], query, { limit: 5, match: 'all' })).total;
    const byTitles = titleSpeller(count, async (start) =>
      (await openDocuments(source.archive)).suggest(start),
    );
    const correct: Speller['correct'] = async (query) =>
      ((await openOwnIndex(source.archive)) ?? byTitles).correct(query);
    return { count, correct: (query) => this.orNothing(requester, source, correct(query)) };
  }

  /** One damaged archive or index must not cost the results of the others. */
  private orNothing<Result>(
    { signal }: Requester,
    { summary }: LibraryArchive,
    work: Promise<Result>,
  ): Promise<Result | undefined> {
    return work.catch((error: Error) => {
      signal?.throwIfAborted();
      // A database error may quote the query, which is nobody else's business.
      const cause = 'code' in error ? error.code : error.message;
      return void this.log.warn({ archive: summary.name, cause }, 'A search failed');
    });
  }

  private async read(
    requester: Requester,
    sources: LibraryArchive[],
    query: string,
    hits: SearchHit[],
  ): Promise<Excerpt[]> {
    const excerpts = new Map<SearchHit, Excerpt>();
    const readIn = async (source: LibraryArchive): Promise<void> => {
      const its = hits.filter(({ archive }) => archive === source.summary.name);
      if (its.length === 0) return;
      const { archive, location, summary } = source;
      const from = { archive, location, isUpload: summary.handoutId !== undefined };
      const read = await this.orNothing(
        requester,
        source,
        readHits(this.processes, from, query, its, requester),
      );
      read?.forEach((excerpt, at) => excerpts.set(its[at]!, excerpt));
    };
    await Promise.all(sources.map(readIn));
    return hits.map((hit) => excerpts.get(hit) ?? excerpterOf(query)(hit.title, undefined));
  }

  /** The best hits of all these archives, by their words alone. */
  private async list(
    requester: Requester,
    sources: LibraryArchive[],
    query: string,
    wanted: Wanted,
  ): Promise<SearchResults> {
    const results = nothing();
    const own = await Promise.all(
      sources.map((source) =>
        openOwnIndex(source.archive)
          .then((index) => index?.list(query, wanted, requester.signal))
          .catch((error: unknown) => {
            if (isDamage(error)) results.damaged.push(source.summary.name);
            else if (sources.length === 1) throw error;
            return this.orNothing(requester, source, Promise.reject<Hits>(error));
          }),
      ),
    );
    const targets = await Promise.all(
      sources.map((source, at) => this.targetOf(source, own[at]?.lacksWords === false)),
    );
    const indexes = await this.indexing
      .prepare(targets.filter((each) => each !== undefined))
      .catch((err: unknown) => {
        this.log.warn({ err }, 'The search indexes are out of reach');
        return new Map<string, TextIndex>();
      });

    const lists = await Promise.all(
      sources.map(async (source, at) => {
        const { name, id } = source.summary;
        let found = own[at];
        const target = targets[at];
        const index = target && indexes.get(indexKey(source, target.scope));
        const text =
          index &&
          (await this.orNothing(requester, source, this.searchText(requester, source, index, query, wanted)));
        if (text && !index.problem && !isComplete(index)) results.indexing.push(name);
        if (found?.lacksWords) {
          if (text && isComplete(index)) found = text;
          else if (!text || index.problem) results.lackingWords.push(name);
        } else if (found) found = text ? withBookHits(found, text, query, wanted.limit) : found;
        else {
          if (!text || index.problem) results.titlesOnly.push(name);
          found =
            text && isComplete(index)
              ? text
              : await this.orNothing(requester, source, withTitles(source, query, text));
        }
        results.total += found?.total ?? 0;
        return (found?.hits ?? []).map((hit): SearchHit => ({ archive: name, archiveId: id, ...hit }));
      }),
    );
    return { ...results, hits: mergeHits(lists, query, wanted.limit) };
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

const nothing = (): SearchResults => ({
  total: 0,
  hits: [],
  indexing: [],
  titlesOnly: [],
  damaged: [],
  lackingWords: [],
});

const hasWholeIndex = ({ archive }: LibraryArchive): Promise<boolean> =>
  openOwnIndex(archive).then(
    (index) => index?.lacksWords === false,
    () => false,
  );

/** An archive that cannot be looked into is still searched by its own index. */
const holdsBooks = ({ archive }: LibraryArchive): Promise<boolean> => hasBooks(archive).catch(() => false);

/** Matching titles, and then whatever a part of an index has found. */
async function withTitles({ archive }: LibraryArchive, query: string, text?: Hits): Promise<Hits> {
  const titles = await titleHits(await openDocuments(archive), query);
  const rest = text?.hits.filter(({ path }) => !titles.some((title) => title.path === path)) ?? [];
  const hits = [...titles, ...rest];
  return { total: Math.max(hits.length, text?.total ?? 0), hits };
}
