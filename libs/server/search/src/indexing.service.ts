import { setTimeout as pause } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import type { Scope } from '@postil/documents';
import type { LibraryArchive } from '@postil/server/library';
import { Jobs } from '@postil/server/platform';
import { indexKey, isComplete, keysOf, releasedKey, type TextIndex, TextIndexes } from './text-indexes';

/** Beyond this an index takes gigabytes and hours, which is for the admin to decide. */
const MAX_UNASKED_ARTICLES = 100_000;
/** A search waits for the index of a small archive, but only while the index is this new. */
const AWAITED_MS = 15_000;
const POLL_MS = 100;
/** With more, no search waits for the job. It then rests as long as the database worked, which leaves room for sync. */
const MAX_HURRIED_ARTICLES = 3000;

export const isSmall = ({ summary }: LibraryArchive): boolean => summary.articleCount <= MAX_HURRIED_ARTICLES;

/** Indexing a remote archive means downloading all of it. */
const mayIndexUnasked = ({ archive, summary }: LibraryArchive): boolean =>
  !archive.source.remote && summary.articleCount <= MAX_UNASKED_ARTICLES;

/** An archive with an index of its own needs only its books indexed. */
export interface IndexTarget {
  source: LibraryArchive;
  scope: Scope;
}

/** Decides which archives get a PostgreSQL index. */
@Injectable()
export class IndexingService {
  constructor(
    private readonly indexes: TextIndexes,
    private readonly jobs: Jobs,
  ) {}

  async start({ source, scope }: IndexTarget): Promise<void> {
    const key = indexKey(source, scope);
    const { id, handoutId, language } = source.summary;
    await this.indexes.create(key, language, handoutId && id);
    this.jobs.wake('search-index', key);
    await this.indexes.drop(releasedKey(source));
  }

  async drop(source: LibraryArchive): Promise<void> {
    for (const key of keysOf(source)) await this.indexes.drop(key);
  }

  /** Builds the index if the archive is small. True if it can then be searched with no long job. */
  async buildIfSmall(target: IndexTarget): Promise<boolean> {
    const key = indexKey(target.source, target.scope);
    const indexes = isSmall(target.source) ? this.prepare([target]) : this.indexes.find([key]);
    return isComplete((await indexes).get(key));
  }

  /** The indexes by key, whole or not. It starts those that are missing. */
  async prepare(targets: IndexTarget[]): Promise<Map<string, TextIndex>> {
    const keys = targets.map(({ source, scope }) => indexKey(source, scope));
    let found = await this.indexes.find([...keys, ...targets.map(({ source }) => releasedKey(source))]);
    // What an admin had indexed before an upgrade is indexed again.
    const due = targets.filter(
      ({ source, scope }) =>
        !found.has(indexKey(source, scope)) && (mayIndexUnasked(source) || found.has(releasedKey(source))),
    );
    for (const target of due) await this.start(target);
    if (due.length > 0) found = await this.indexes.find(keys);

    const isAwaited = ({ source, scope }: IndexTarget): boolean => {
      const index = found.get(indexKey(source, scope));
      if (!index || isComplete(index) || index.problem) return false;
      return isSmall(source) && index.ageMs < AWAITED_MS;
    };
    // Counted here too, since the database's clock may be set back meanwhile.
    for (let waited = 0; waited < AWAITED_MS && targets.some(isAwaited); waited += POLL_MS) {
      await pause(POLL_MS);
      found = await this.indexes.find(keys);
    }
    return found;
  }
}
