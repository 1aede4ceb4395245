import { existsSync } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { backUp, Database, DomainError, Jobs, Log } from '@postil/server/platform';
import { diskOf } from '@postil/system';
import { type BackupFile, BackupFolders, nameFor } from './backup-folders';
import { type BackupState, isDue } from './schedule';

/** A backup must not take the last of a disk that the database may be on. */
const SPARE_BYTES = 200e6;
const GROWTH = 1.25;

const missing = (folder: string): Error =>
  new DomainError('unavailable', `The folder ${folder} is missing. If it is on a stick, plug that in.`);

@Injectable()
export class BackupWorker implements OnModuleInit {
  constructor(
    private readonly database: Database,
    private readonly folders: BackupFolders,
    private readonly jobs: Jobs,
    private readonly log: Log,
  ) {}

  onModuleInit(): void {
    this.jobs.define('backup', {
      pending: async () => (this.isWanted(await this.state()) ? ['all'] : []),
      run: (_key, signal) => this.run(signal),
      lookEveryMs: 60_000,
    });
  }

  private state(): Promise<BackupState> {
    return this.database.prisma.backupState.findFirstOrThrow();
  }

  /** A stick that is back gets the backup that it missed. */
  private isWanted(state: BackupState): boolean {
    const folder = this.folders.chosen(state);
    const isBack = state.error === missing(folder).message && existsSync(folder);
    return state.asked > state.answered || isBack || isDue(state, new Date());
  }

  /** If the chosen folder fails, the standard one is better than no backup. */
  private async run(signal: AbortSignal): Promise<void> {
    const state = await this.state();
    if (!this.isWanted(state)) return;
    const { backupState } = this.database.prisma;
    // So that the screen shows a nightly one too while it is made, and one that is cut off is made again.
    const asked = Math.max(state.asked, state.answered + 1);
    await backupState.updateMany({ where: { asked: { lt: asked } }, data: { asked } });
    let [error, isMade] = [null as string | null, false];
    for (const folder of new Set([this.folders.chosen(state), this.folders.standard])) {
      try {
        await this.write(state, folder, signal);
        isMade = true;
        break;
      } catch (err) {
        signal.throwIfAborted();
        this.log.warn({ err }, 'A backup failed');
        error ??= (err as Error).message;
      }
    }
    const triedAt = new Date();
    await backupState.updateMany({
      data: { answered: asked, triedAt, error, madeAt: isMade ? triedAt : undefined },
    });
  }

  /** Older ones are deleted only once the new one is whole. */
  private async write(state: BackupState, folder: string, signal: AbortSignal): Promise<void> {
    if (folder === this.folders.standard) await mkdir(folder, { recursive: true, mode: 0o700 });
    else if (!existsSync(folder)) throw missing(folder);
    const own = (await this.folders.files(state)).filter(({ tag }) => tag === state.tag);
    const here = own.filter((file) => file.folder === folder);
    const remove = ({ name }: BackupFile): Promise<void> => rm(join(folder, name), { force: true });
    const needed = SPARE_BYTES + (own[0] ? own[0].sizeBytes * GROWTH : await this.databaseBytes());
    // Or a full stick would never take another. The newest always stays.
    while ((await diskOf(folder)).freeBytes < needed) {
      if (here.length < 2)
        throw new DomainError('conflict', `The disk of ${folder} has too little space for a backup.`);
      await remove(here.pop()!);
    }
    await backUp(
      this.database.url,
      join(folder, nameFor(state.tag, Math.max(state.answered, own[0]?.number ?? 0) + 1, new Date())),
      signal,
    );
    for (const file of here.slice(state.keep - 1)) await remove(file);
  }

  private async databaseBytes(): Promise<number> {
    const { rows } = await this.database.pool.query<{ bytes: number }>(
      'SELECT pg_database_size(current_database())::float8 AS bytes',
    );
    return rows[0]!.bytes;
  }
}
