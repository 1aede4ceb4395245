import { existsSync } from 'node:fs';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Injectable } from '@nestjs/common';
import type { PackOrder } from '@postil/api-schema';
import type { RemoteFile } from '@postil/catalogue';
import {
  downloadFile,
  DownloadError,
  firstAnswering,
  locateDownload,
  PartialFile,
  requireRoom,
  type Throttle,
} from '@postil/server/downloads';
import { findArchives } from '@postil/server/library';
import { PackRunner } from '@postil/server/packs';
import { readChunks } from '@postil/zim';
import { isUrl, openSource } from '@postil/zim/node';
import type { DownloadRow } from '../queue/download-rows';
import { Staging } from '../queue/staging';
import { checkArchive } from './check-archive';

export interface Report {
  phase: 'fetching' | 'verifying';
  /** Of this phase. */
  doneBytes: number;
  totalBytes?: number;
  /** For a pack, whose bytes say little of how far it is. */
  fraction?: number;
}

export interface TransferOptions {
  signal: AbortSignal;
  throttle: Throttle;
  reserveBytes: number;
  onProgress(report: Report): void;
}

/** Brings each kind of download to its staged file, verified. Each goes on from where it was stopped. */
@Injectable()
export class Transfers {
  constructor(
    private readonly staging: Staging,
    private readonly packs: PackRunner,
  ) {}

  async bring(row: DownloadRow, options: TransferOptions): Promise<void> {
    const staged = this.staging.fileOf(row);
    if (row.kind === 'upload') return this.check(row, staged, options);
    if (existsSync(staged)) return;
    await mkdir(this.staging.folderOf(row.id), { recursive: true });
    await this[row.kind](row, staged, options);
  }

  private async archive(row: DownloadRow, staged: string, options: TransferOptions): Promise<void> {
    const file = await this.locate(row, options);
    await downloadFile(file, staged, {
      ...options,
      // The queue tries again later, and meanwhile lets the next one have the line.
      attempts: 3,
      check: (path) => this.check(row, path, options, file.sha256 === undefined),
    });
  }

  private async pack(row: DownloadRow, output: string, options: TransferOptions): Promise<void> {
    const { signal, throttle, reserveBytes, onProgress } = options;
    await requireRoom(
      this.staging.folderOf(row.id),
      Number(row.sizeBytes) - Number(row.doneBytes),
      reserveBytes,
    );
    const location = isUrl(row.source)
      ? await firstAnswering(await this.locate(row, options), { signal })
      : row.source;
    await this.packs.pack(
      { location, request: row.pack as PackOrder, output },
      {
        signal,
        pace: (bytes) => throttle.take(bytes, signal),
        onProgress: ({ fraction, diskBytes }) =>
          onProgress({ phase: 'fetching', doneBytes: diskBytes, fraction }),
      },
    );
  }

  private async copy(row: DownloadRow, staged: string, options: TransferOptions): Promise<void> {
    const [found] = await findArchives(row.source);
    const source = await openSource(row.source);
    let part: PartialFile | undefined;
    try {
      part = await PartialFile.open(staged, found?.signature ?? '');
      await requireRoom(part.path, source.size - part.journal.length, options.reserveBytes);
      for await (const chunk of readChunks(source, part.journal.length, source.size)) {
        options.signal.throwIfAborted();
        await part.write(chunk, part.journal.length);
        options.onProgress({ phase: 'fetching', doneBytes: part.journal.length, totalBytes: source.size });
      }
      await part.save();
      await this.check(row, part.path, options);
      await part.publish();
    } catch (error) {
      if (error instanceof DownloadError && error.kind === 'corrupt') await part?.clear();
      throw error;
    } finally {
      await part?.handle.close();
      await source.close();
    }
  }

  private async check(
    row: DownloadRow,
    path: string,
    options: TransferOptions,
    thorough = true,
  ): Promise<void> {
    if (!existsSync(path))
      throw new DownloadError('corrupt', 'The part that was received is lost; upload the file again.');
    await checkArchive(path, {
      name: `${row.name}.zim`,
      thorough,
      signal: options.signal,
      onProgress: (doneBytes, totalBytes) =>
        options.onProgress({ phase: 'verifying', doneBytes, totalBytes }),
    });
  }

  /** A metalink can have megabytes, so it is fetched again only when its mirrors have failed. */
  private async locate(row: DownloadRow, { signal }: TransferOptions): Promise<RemoteFile> {
    const file = join(this.staging.folderOf(row.id), 'mirrors.json');
    const saved = await readFile(file, 'utf8')
      .then((text) => JSON.parse(text) as RemoteFile)
      .catch(() => undefined);
    if (saved && row.failures === 0 && row.doneBytes > 0) return saved;
    try {
      const located = await locateDownload(row.source, { signal });
      if (saved?.sha256 && !located.sha256 && saved.size === located.size) return saved;
      await writeFile(file, JSON.stringify(located));
      return located;
    } catch (error) {
      if (saved && error instanceof DownloadError) return saved;
      throw error;
    }
  }
}
