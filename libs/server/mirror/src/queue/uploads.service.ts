import { constants } from 'node:fs';
import { mkdir, open } from 'node:fs/promises';
import { Injectable } from '@nestjs/common';
import type { Download, NewUpload } from '@postil/api-schema';
import { safeName } from '@postil/catalogue';
import { explainDiskError, requireRoom } from '@postil/server/downloads';
import { type Actor, Database, DomainError, Jobs } from '@postil/server/platform';
import { archiveNameOf, HEADER_BYTES, parseHeader, withoutCopyMark } from '@postil/zim';
import { MirrorSettingsService } from '../mirror-settings.service';
import { refuse } from '../refusals';
import { type DownloadRow, toDownload } from './download-rows';
import { DownloadsService } from './downloads.service';
import { alreadyHere, ArchiveStatuses, claimOf } from './archive-statuses';
import { Staging } from './staging';

/** Takes an archive in parts, so that bad Wi-Fi costs one part and not the whole. A worker then verifies it. */
@Injectable()
export class UploadsService {
  constructor(
    private readonly database: Database,
    private readonly downloads: DownloadsService,
    private readonly settings: MirrorSettingsService,
    private readonly statuses: ArchiveStatuses,
    private readonly staging: Staging,
    private readonly jobs: Jobs,
  ) {}

  /** Begins an upload, or finds the one that was begun. Its `doneBytes` is where the next part goes. */
  async begin(actor: Actor, { fileName, sizeBytes, fingerprint }: NewUpload): Promise<Download> {
    if (/\.zim[a-z]{2}$/i.test(fileName))
      throw new DomainError(
        'invalid',
        'A split archive cannot be uploaded; copy its parts to a watched folder.',
      );
    const name = safeName(withoutCopyMark(archiveNameOf(fileName)));
    const upload = { kind: 'upload', claim: claimOf(name), sizeBytes, fingerprint } as const;
    const begun = await this.database.prisma.download.findFirst({
      where: { ...upload, state: { not: 'failed' } },
    });
    if (begun) return toDownload(begun);
    const draft = { ...upload, name, title: name, source: fileName, state: 'receiving' } as const;
    const [queued] = (await this.downloads.add(actor, [draft])).queued;
    if (!queued) throw new DomainError('conflict', `${name} is in the library or the queue already.`);
    return queued;
  }

  async receive(id: string, offset: number, bytes: Buffer): Promise<Download> {
    const row = await this.downloads.row(id);
    const end = offset + bytes.length;
    if (row.state === 'cancelled') throw new DomainError('gone', 'This upload was cancelled.');
    if (row.state !== 'receiving' || offset !== Number(row.doneBytes))
      throw new DomainError(
        'conflict',
        `This upload has ${row.doneBytes} bytes, so a part cannot start at ${offset}.`,
      );
    if (end > Number(row.sizeBytes))
      throw new DomainError('invalid', 'This is more than the size that was announced.');
    if (offset === 0) await this.checkHeader(row, bytes);
    await this.write(row, offset, bytes).catch((error: unknown) => refuse(explainDiskError(error)));

    const isWhole = end === Number(row.sizeBytes);
    await this.database.prisma.download.updateMany({
      where: { id, state: 'receiving', doneBytes: offset },
      data: { doneBytes: end, state: isWhole ? 'queued' : 'receiving' },
    });
    if (isWhole) this.jobs.wake('mirror', 'copy');
    return toDownload(await this.downloads.row(id));
  }

  /** The wrong file, half of one, or a second copy is refused at its first part and not after hours. */
  private async checkHeader({ id, source, sizeBytes }: DownloadRow, bytes: Buffer): Promise<void> {
    const size = Number(sizeBytes);
    try {
      if (bytes.length < Math.min(size, HEADER_BYTES)) return;
      const { uuid } = parseHeader(bytes, { name: source, size });
      const twin = await this.statuses.twinOf({ id: uuid, sizeBytes: size });
      if (twin) throw new DomainError('conflict', alreadyHere(twin));
    } catch (error) {
      await this.database.prisma.download.delete({ where: { id } });
      refuse(error);
    }
  }

  private async write(row: DownloadRow, offset: number, bytes: Buffer): Promise<void> {
    const folder = this.staging.folderOf(row.id);
    await mkdir(folder, { recursive: true });
    await requireRoom(folder, bytes.length, (await this.settings.get()).reserveBytes);
    const file = await open(this.staging.fileOf(row), constants.O_WRONLY | constants.O_CREAT);
    try {
      for (let done = 0; done < bytes.length;)
        done += (await file.write(bytes, done, bytes.length - done, offset + done)).bytesWritten;
      await file.datasync();
    } finally {
      await file.close();
    }
  }
}
