import { mkdtemp, readdir, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DomainError } from '@postil/heavy-work';
import { Settings } from '../settings/settings';

/** Hidden, so that nothing in them is served even if the data folder lies in a served one. */
const PREFIXES = { body: '.postil-spool-', handouts: '.postil-handouts-' };
const ABANDONED_MS = 86_400_000;

/** Keeps large bodies on the disk while a request waits for its turn, or a reply for its reader. */
@Injectable()
export class Spool implements OnModuleInit {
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
    const names = (await readdir(this.folder).catch(() => [])).filter((name) =>
      Object.values(PREFIXES).some((prefix) => name.startsWith(prefix)),
    );
    await Promise.allSettled(names.map((name) => removeIfAbandoned(join(this.folder, name))));
  }

  /** The caller removes it. In a cluster, one that has not changed for a day is taken for abandoned. */
  makeFolder(kind: keyof typeof PREFIXES): Promise<string> {
    return mkdtemp(join(this.folder, PREFIXES[kind]));
  }

  /** Gives `work` the path of a file to write, in a folder of its own, and removes the folder afterwards. */
  async use<Result>(work: (path: string) => Promise<Result>): Promise<Result> {
    let folder: string | undefined;
    try {
      folder = await this.makeFolder('body');
      return await work(join(folder, 'body'));
    } catch (error) {
      if ((error as NodeJS.ErrnoException | undefined)?.code !== 'ENOSPC') throw error;
      throw new DomainError(
        'unavailable',
        "The server's disk is full, so nothing can be saved until an admin frees some space.",
      );
    } finally {
      if (folder) await rm(folder, { recursive: true, force: true });
    }
  }
}
