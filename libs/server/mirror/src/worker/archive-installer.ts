import { existsSync } from 'node:fs';
import { Injectable } from '@nestjs/common';
import { plainText } from '@postil/catalogue';
import { DownloadError } from '@postil/server/downloads';
import { LibraryService } from '@postil/server/library';
import { AuditLog, Database, Jobs } from '@postil/server/platform';
import { describeArchive } from '@postil/zim';
import { openArchive } from '@postil/zim/node';
import { PlacedArchives } from '../editions/placed-archives';
import { Retention } from '../editions/retention';
import { SwitchesService } from '../editions/switches.service';
import { alreadyHere, ArchiveStatuses } from '../queue/archive-statuses';
import { type DownloadRow, hasChosenName } from '../queue/download-rows';
import { Staging } from '../queue/staging';

/** Takes a verified file from the queue into the library, in steps that a kill may come between. */
@Injectable()
export class ArchiveInstaller {
  constructor(
    private readonly database: Database,
    private readonly library: LibraryService,
    private readonly statuses: ArchiveStatuses,
    private readonly staging: Staging,
    private readonly placed: PlacedArchives,
    private readonly switches: SwitchesService,
    private readonly retention: Retention,
    private readonly jobs: Jobs,
    private readonly audit: AuditLog,
  ) {}

  /** True if a worker was killed after it had moved the file in. */
  async isPlaced(row: DownloadRow): Promise<boolean> {
    return !existsSync(this.staging.fileOf(row)) && (await this.placed.find(row.name)) !== undefined;
  }

  async place(row: DownloadRow): Promise<void> {
    const staged = this.staging.fileOf(row);
    const archive = await openArchive(staged);
    const summary = this.library.workNames.listed(
      await describeArchive(archive).finally(() => archive.close()),
    );
    const twin = !hasChosenName(row) && (await this.statuses.twinOf(summary));
    if (twin) {
      await this.staging.discard(row.id);
      throw new DownloadError('refused', alreadyHere(twin));
    }
    await this.switches.admit(summary);
    await this.placed.place(staged, {
      name: row.name,
      origin: row.kind,
      kept: await this.retention.isOutdated(summary),
    });
  }

  async finish({ id, name }: DownloadRow): Promise<void> {
    await this.library.rescan();
    const { summary } = (await this.library.find(name)) ?? {};
    const size = summary?.sizeBytes;
    await this.database.prisma.download.update({
      where: { id },
      data: {
        state: 'done',
        claim: null,
        error: null,
        retryAt: null,
        sizeBytes: size,
        doneBytes: size,
        title: summary && plainText(summary.title),
      },
    });
    await this.staging.discard(id);
    await this.audit.record(null, 'archive.add', name);
    if (summary?.held) this.jobs.wake('mirror', 'compare');
    this.jobs.wake('mirror', 'prune');
  }
}
