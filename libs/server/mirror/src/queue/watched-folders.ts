import { existsSync } from 'node:fs';
import { Injectable } from '@nestjs/common';
import type { WatchedFile, WatchedFolders as Listing } from '@postil/api-schema';
import { plainText } from '@postil/catalogue';
import { findInFolder, type Found, isBeingWritten, lacksItsEnd } from '@postil/server/library';
import { Database, DomainError } from '@postil/server/platform';
import { describeArchive } from '@postil/zim';
import { isUrl, openArchive } from '@postil/zim/node';
import { LRUCache } from 'lru-cache';
import { DiskBudget } from '../disk-budget';
import { MirrorSettingsService } from '../mirror-settings.service';
import { sentenceOf } from '../refusals';
import { type Draft, draftOf } from './download-rows';
import { DownloadsService } from './downloads.service';
import { ArchiveStatuses } from './archive-statuses';

/** Where Linux shows a USB stick. */
const STICK_FOLDERS = ['/media', '/run/media'];
/** Reaches `/media/USER/STICK/kiwix/wikipedia/file.zim`. */
const DEPTH = 5;

type Seen = WatchedFile & { draft?: Draft };

/** Copies into the library each whole archive that appears in a watched folder. The original is never touched. */
@Injectable()
export class WatchedFolders {
  /** Files that were found whole, so that a stick is not read again and again. */
  private readonly whole = new LRUCache<string, { id: string; draft: Draft }>({ max: 5000 });

  constructor(
    private readonly database: Database,
    private readonly settings: MirrorSettingsService,
    private readonly statuses: ArchiveStatuses,
    private readonly downloads: DownloadsService,
    private readonly disk: DiskBudget,
  ) {}

  async list(): Promise<Listing> {
    const { watchedFolders } = await this.settings.get();
    const folders = await Promise.all(
      watchedFolders.map(async (path) => ({
        path,
        exists: existsSync(path),
        files: (await this.look(path)).map(({ draft, ...file }) => file),
      })),
    );
    return {
      folders,
      suggestions: STICK_FOLDERS.filter((path) => existsSync(path) && !watchedFolders.includes(path)),
    };
  }

  async queueNew(): Promise<void> {
    for (const folder of (await this.settings.get()).watchedFolders) {
      for (const { draft } of await this.look(folder)) {
        // One that no longer fits is shown as waiting at the next look.
        if (draft)
          await this.downloads
            .add(null, [draft])
            .catch((error: unknown) => error instanceof DomainError || Promise.reject(error));
      }
    }
  }

  private async look(folder: string): Promise<Seen[]> {
    const found = await findInFolder(folder, DEPTH).catch(() => []);
    const files = new Map(found.map((file) => [file.location, file]));
    const statusOf = await this.statuses.snapshot();
    const seen: Seen[] = [];
    for (const [path, file] of files) {
      if (isUrl(path)) continue;
      try {
        const { id, draft } = await this.examine(file);
        const status = statusOf({ name: draft.name, id });
        seen.push({ path, ...(status === 'new' ? await this.judge(draft) : { status }) });
      } catch (error) {
        seen.push({ path, status: 'waiting', reason: sentenceOf(error) });
      }
    }
    return seen;
  }

  /** A file gets one try in each version, or a damaged or unwanted one would be copied for ever. */
  private async judge(draft: Draft): Promise<Omit<Seen, 'path'>> {
    const { name, fingerprint } = draft;
    const earlier = await this.database.prisma.download.findFirst({
      where: { name, fingerprint },
      orderBy: { turn: 'desc' },
    });
    if (earlier?.state === 'failed') return { status: 'waiting', reason: earlier.error ?? undefined };
    if (earlier) return { status: 'declined' };
    await this.disk.require(draft.sizeBytes ?? 0);
    return { status: 'new', draft };
  }

  private async examine({ location, signature }: Found): Promise<{ id: string; draft: Draft }> {
    const known = this.whole.get(`${signature} ${location}`);
    if (known) return known;
    const archive = await openArchive(location);
    try {
      if ((await lacksItsEnd(archive)) || (await isBeingWritten(archive, location)))
        throw new Error(`${archive.source.name} is still being copied.`);
      const { id, title, sizeBytes } = await describeArchive(archive);
      const examined = {
        id,
        draft: {
          ...draftOf({ source: location, title: plainText(title), sizeBytes }),
          fingerprint: signature,
        },
      };
      this.whole.set(`${signature} ${location}`, examined);
      return examined;
    } finally {
      await archive.close();
    }
  }
}
