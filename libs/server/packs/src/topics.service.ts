import { Injectable } from '@nestjs/common';
import type { Suggestion } from '@postil/api-schema';
import { suggestTopics } from '@postil/planner';
import { DomainError } from '@postil/server/platform';
import { type Archive, ArchiveCache, ZimError } from '@postil/zim';
import { ArchivePool, openArchive } from '@postil/zim/node';
import type { Source } from './pack-sources';
import { confinedFetch } from './running/confined-fetch';

/** Suggests topics. A remote archive stays open between keystrokes, with the directory pages that it fetched. */
@Injectable()
export class TopicsService {
  private readonly cache = new ArchiveCache({ clusterBytes: 4 << 20, pageBytes: 8 << 20 });
  private readonly remote = new ArchivePool<Archive>({ max: 16, unusedMs: 10 * 60_000 });

  async suggest(
    { inLibrary, location, origins }: Source,
    typed: string,
    limit: number,
  ): Promise<Suggestion[]> {
    const key = JSON.stringify([location, origins]);
    const open = (): Promise<Archive> =>
      openArchive(location, {
        cache: this.cache,
        fetch: confinedFetch(origins),
        attempts: 2,
        stallMs: 10_000,
      });
    try {
      return await suggestTopics(
        inLibrary?.archive ?? (await this.remote.get(key, { open, prepare: (archive) => archive })),
        typed,
        limit,
      );
    } catch (error) {
      this.remote.drop(key);
      throw error instanceof ZimError ? new DomainError('unavailable', `${error.message}.`) : error;
    }
  }
}
