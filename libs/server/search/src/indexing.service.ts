import { setTimeout as pause } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import type { LibraryArchive } from '@postil/server/library';
import { Queues } from '@postil/server/platform';
import { INDEX_QUEUE, type IndexJob, isSmall } from './index-jobs';
import { indexKey, isComplete, type TextIndex, TextIndexes } from './text-indexes';

/** Beyond this an index takes gigabytes and hours, which is for the admin to decide. */
const MAX_UNASKED_ARTICLES = 100_000;
/** A search waits for the index of a small archive, but only while the index is this new. */
const AWAITED_MS = 15_000;
const POLL_MS = 100;
const REQUEUE_MS = 30_000;
const RETRIES = { attempts: 5, backoff: { type: 'exponential', delay: 2000 }, removeOnFail: true };

/** Indexing a remote archive means downloading all of it. */
const mayIndexUnasked = ({ archive, summary }: LibraryArchive): boolean =>
  !archive.source.remote && summary.articleCount <= MAX_UNASKED_ARTICLES;

/** Decides which archives get a PostgreSQL index, and queues the jobs. */
@Injectable()
export class IndexingService {
  private readonly queuedAt = new Map<string, number>();

  constructor(
    private readonly indexes: TextIndexes,
    private readonly queues: Queues,
  ) {}

  async start(source: LibraryArchive): Promise<void> {
    const key = indexKey(source);
    const { name, language, articleCount } = source.summary;
    this.queuedAt.set(key, performance.now());
    await this.indexes.create(key, language);
    const priority = Math.ceil(Math.log2(articleCount + 2));
    await this.queues.add<IndexJob>(
      INDEX_QUEUE,
      { archive: name },
      { ...RETRIES, jobId: `index-${key}`, priority },
    );
  }

  async drop(source: LibraryArchive): Promise<void> {
    await this.indexes.drop(indexKey(source));
  }

  /** The indexes by key, whole or not. It starts those that are missing, and any whose job was lost. */
  async prepare(sources: LibraryArchive[]): Promise<Map<string, TextIndex>> {
    const keys = sources.map(indexKey);
    let found = await this.indexes.find(keys);
    const due = sources.filter((source) => {
      const index = found.get(indexKey(source));
      if (!index) return mayIndexUnasked(source);
      return (
        !isComplete(index) && performance.now() - (this.queuedAt.get(index.key) ?? -Infinity) > REQUEUE_MS
      );
    });
    for (const source of due) await this.start(source);
    if (due.length > 0) found = await this.indexes.find(keys);

    const isAwaited = (source: LibraryArchive): boolean => {
      const index = found.get(indexKey(source));
      if (!index || isComplete(index) || index.problem) return false;
      return isSmall(source) && index.ageMs < AWAITED_MS;
    };
    // Counted here too, since the database's clock may be set back meanwhile.
    for (let waited = 0; waited < AWAITED_MS && sources.some(isAwaited); waited += POLL_MS) {
      await pause(POLL_MS);
      found = await this.indexes.find(keys);
    }
    return found;
  }
}
