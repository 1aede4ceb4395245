import { open } from 'node:fs/promises';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import type { Backups, BackupsChange } from '@postil/api-schema';
import { type Actor, AuditLog, Database, DomainError, Jobs, Settings } from '@postil/server/platform';
import { isSameDisk } from '@postil/system';
import { BackupFolders } from './backup-folders';

@Injectable()
export class BackupsService {
  constructor(
    private readonly settings: Settings,
    private readonly database: Database,
    private readonly folders: BackupFolders,
    private readonly jobs: Jobs,
    private readonly audit: AuditLog,
  ) {}

  async get(): Promise<Backups> {
    const state = await this.database.prisma.backupState.findFirstOrThrow();
    const { nightly, keep, folder, error } = state;
    const { databaseUrl, dataDir } = this.settings;
    return {
      ...{ nightly, keep, folder, error },
      defaultFolder: this.folders.standard,
      isOnDataDisk: !databaseUrl && isSameDisk(this.folders.chosen(state), dataDir),
      suggestions: await this.folders.otherDisks(),
      lastMadeAt: state.madeAt?.toISOString() ?? null,
      isInDefaultInstead: error !== null && state.madeAt?.getTime() === state.triedAt.getTime(),
      isRunning: state.asked > state.answered,
      files: (await this.folders.files(state)).map(({ tag: _tag, number: _number, ...file }) => file),
    };
  }

  /** A folder that is given is set up, even if it is a new stick in the old place, and gets a backup at once. */
  async change(actor: Actor, { nightly, keep, folder: given }: BackupsChange): Promise<Backups> {
    const { backupState } = this.database.prisma;
    const before = await backupState.findFirstOrThrow();
    const folder = given === undefined ? before.folder : given ? await this.folders.prepare(given) : null;
    await backupState.updateMany({ data: { nightly, keep, folder } });
    if (nightly === !before.nightly) await this.audit.record(actor, nightly ? 'backup.on' : 'backup.off', '');
    if (keep !== undefined && keep !== before.keep)
      await this.audit.record(actor, 'backup.keep', String(keep));
    if (folder === before.folder) return given && before.error ? this.start() : this.get();
    await this.audit.record(actor, 'backup.folder', folder ?? this.folders.standard);
    return this.start();
  }

  async start(): Promise<Backups> {
    await this.database.prisma.backupState.updateMany({ data: { asked: { increment: 1 } } });
    this.jobs.wake('backup');
    return this.get();
  }

  async read(actor: Actor, name: string): Promise<{ sizeBytes: number; content: Readable }> {
    const file = (await this.get()).files.find((each) => each.name === name);
    const opened = file && (await open(join(file.folder, file.name)).catch(() => undefined));
    if (!opened) throw new DomainError('not-found', 'This backup is no longer there.');
    await this.audit.record(actor, 'backup.download', name);
    return { sizeBytes: file.sizeBytes, content: opened.createReadStream() };
  }
}
