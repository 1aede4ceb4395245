import { setTimeout as pause } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import type { Scope } from '@postil/documents';
import type { LibraryArchive } from '@postil/server/library';
import { Queues } from '@postil/server/platform';
import { INDEX_QUEUE, type IndexJob, isSmall } from './index-jobs';
import { indexKey, isComplete, keysOf, releasedKey, type TextIndex, TextIndexes } from './text-indexes';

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

/** An archive with an index of its own needs only its books indexed. */
export interface IndexTarget {
  source: LibraryArchive;
  scope: Scope;
}

/** Decides which archives get a PostgreSQL index, and queues the jobs. */
@Injectable()
export class IndexingService {
  private readonly queuedAt = new Map<string, number>();

  constructor(
    private readonly indexes: TextIndexes,
    private readonly queues: Queues,
  ) {}

  async start({ source, scope }: IndexTarget): Promise<void> {
    const key = indexKey(source, scope);
    const { name, id, handoutId, language, articleCount } = source.summary;
    this.queuedAt.set(key, performance.now());
    await this.indexes.create(key, language, handoutId && id);
    const priority = Math.ceil(Math.log2(articleCount + 2));
    await this.queues.add<IndexJob>(
      INDEX_QUEUE,
      { archive: name, scope },
      { ...RETRIES, jobId: `index-${key}`, priority },
    );
    await this.indexes.drop(releasedKey(source));
  }

  async drop(source: LibraryArchive): Promise<void> {
    for (const key of keysOf(source)) await this.indexes.drop(key);
  }

  /** The indexes by key, whole or not. It starts those that are missing, and any whose job was lost. */
  async prepare(targets: IndexTarget[]): Promise<Map<string, TextIndex>> {
    const keys = targets.map(({ source, scope }) => indexKey(source, scope));
    let found = await this.indexes.find([...keys, ...targets.map(({ source }) => releasedKey(source))]);
    const due = targets.filter(({ source, scope }) => {
      const index = found.get(indexKey(source, scope));
      // What an admin had indexed before an upgrade is indexed again.
      if (!index) return mayIndexUnasked(source) || found.has(releasedKey(source));
      return (
        !isComplete(index) && performance.now() - (this.queuedAt.get(index.key) ?? -Infinity) > REQUEUE_MS
      );
    });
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
