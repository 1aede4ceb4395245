import { Injectable } from '@nestjs/common';
import type { Disk } from '@postil/api-schema';
import { diskOf } from '@postil/system';
import { formatSize } from '@postil/planner';
import { LibraryService } from '@postil/server/library';
import { Database, DomainError } from '@postil/server/platform';
import { MirrorSettingsService } from './mirror-settings.service';

/** The room on the library's disk, less what has been promised. */
@Injectable()
export class DiskBudget {
  constructor(
    private readonly database: Database,
    private readonly library: LibraryService,
    private readonly settings: MirrorSettingsService,
  ) {}

  async get(): Promise<Disk> {
    // A library folder that could not be made has no room.
    const { totalBytes, freeBytes } = await diskOf(this.library.folder).catch(() => ({
      totalBytes: 0,
      freeBytes: 0,
    }));
    const { reserveBytes } = await this.settings.get();
    const { _sum } = await this.database.prisma.download.aggregate({
      where: { state: { in: ['receiving', 'queued', 'running', 'paused'] }, sizeBytes: { not: null } },
      _sum: { sizeBytes: true, doneBytes: true },
    });
    const queuedBytes = Math.max(0, Number(_sum.sizeBytes) - Number(_sum.doneBytes));
    const availableBytes = Math.max(0, freeBytes - queuedBytes - reserveBytes);
    return { totalBytes, freeBytes, queuedBytes, reserveBytes, availableBytes };
  }

  async require(bytes: number): Promise<void> {
    const { availableBytes, totalBytes } = await this.get();
    if (totalBytes === 0)
      throw new DomainError(
        'conflict',
        `The library folder ${this.library.folder} does not exist and cannot be made.`,
      );
    if (bytes <= availableBytes) return;
    const [needed, room] = [formatSize(bytes, Math.ceil), formatSize(availableBytes, Math.floor)];
    throw new DomainError('conflict', `This needs ${needed}, but the disk has space for only ${room} more.`);
  }
}
