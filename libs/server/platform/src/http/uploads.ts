import { createWriteStream } from 'node:fs';
import { mkdtemp, readdir, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DomainError } from '@postil/domain-error';
import { Settings } from '../settings/settings';

/** A request's body on the disk, in a folder of its own, which is removed when the handler ends. */
export interface Upload {
  path: string;
  size: number;
}

const PREFIX = 'postil-upload-';
const ABANDONED_MS = 86_400_000;

/** Keeps large bodies on the disk while they wait for their turn. */
@Injectable()
export class Uploads implements OnModuleInit {
  /** One machine's temporary folder may be memory. A cluster's data folder may be read-only. */
  private readonly folder: string;
  private readonly isShared: boolean;

  constructor({ databaseUrl, dataDir }: Settings) {
    this.isShared = Boolean(databaseUrl);
    this.folder = this.isShared ? tmpdir() : dataDir;
  }

  /** Removes what a power cut left behind. */
  async onModuleInit(): Promise<void> {
    const removeIfAbandoned = async (path: string): Promise<void> => {
      if (!this.isShared || Date.now() - (await stat(path)).mtimeMs > ABANDONED_MS)
        await rm(path, { recursive: true });
    };
    const names = (await readdir(this.folder).catch(() => [])).filter((name) => name.startsWith(PREFIX));
    await Promise.allSettled(names.map((name) => removeIfAbandoned(join(this.folder, name))));
  }

  async save(body: AsyncIterable<Buffer>): Promise<Upload> {
    let path: string | undefined;
    try {
      path = join(await mkdtemp(join(this.folder, PREFIX)), 'body');
      const file = createWriteStream(path);
      await pipeline(body, file);
      return { path, size: file.bytesWritten };
    } catch (error) {
      if (path) await this.remove({ path });
      if ((error as NodeJS.ErrnoException).code !== 'ENOSPC') throw error;
      throw new DomainError(
        'unavailable',
        "The server's disk is full, so nothing can be saved until an admin makes room.",
      );
    }
  }

  remove({ path }: Pick<Upload, 'path'>): Promise<void> {
    return rm(dirname(path), { recursive: true, force: true });
  }
}
