import { existsSync } from 'node:fs';
import { rm, stat, utimes } from 'node:fs/promises';
import { join } from 'node:path';
import { Injectable } from '@nestjs/common';
import type { ManagedEdition } from '@postil/api-schema';
import { DownloadError, renameDurably } from '@postil/server/downloads';
import { type LibraryArchive, LibraryService } from '@postil/server/library';
import { type Actor, AuditLog, Database, DomainError, type Prisma } from '@postil/server/platform';

type Placed = Prisma.PlacedArchiveGetPayload<object>;

/** The files that Postil put in the library, which are the only ones that it may take out. */
@Injectable()
export class PlacedArchives {
  constructor(
    private readonly database: Database,
    private readonly library: LibraryService,
    private readonly audit: AuditLog,
  ) {}

  /** Moves a verified file in. The record comes first, so that a kill cannot leave a file of ours unclaimed. */
  async place(staged: string, placed: Omit<Placed, 'stamp'>): Promise<void> {
    const { name } = placed;
    if (existsSync(this.fileOf(name)))
      throw new DownloadError(
        'refused',
        `The library folder has another file named ${name}.zim; move it away first.`,
      );
    // Old enough not to be taken for a copy in progress, and even, since FAT counts in twos of seconds.
    const seconds = 2 * Math.floor(Date.now() / 2000) - 60;
    await utimes(staged, seconds, seconds).catch(() => {});
    const data = { ...placed, stamp: (await stampOf(staged))! };
    await this.database.prisma.placedArchive.upsert({ where: { name }, create: data, update: data });
    await renameDurably(staged, this.fileOf(name));
  }

  /** Its record, if the file of this name is still the one that Postil put there. */
  async find(name: string, location = this.fileOf(name)): Promise<Placed | undefined> {
    const placed = await this.database.prisma.placedArchive.findUnique({ where: { name } });
    const isOurs = placed && location === this.fileOf(name) && placed.stamp === (await stampOf(location));
    return isOurs ? placed : undefined;
  }

  async originOf({ summary, location }: LibraryArchive): Promise<ManagedEdition['origin']> {
    return (await this.find(summary.name, location))?.origin ?? 'found';
  }

  async remove(actor: Actor, { summary: { name }, location }: LibraryArchive, unpin = false): Promise<void> {
    if (!(await this.find(name, location)))
      throw new DomainError(
        'forbidden',
        `Postil did not put ${name} in the library, so it will not delete it.`,
      );
    await this.database.prisma.$transaction(async (tx) => {
      // Pinning locks this row too, so a pin either is seen here or finds the file gone.
      await tx.placedArchive.deleteMany({ where: { name } });
      if (unpin) await tx.editionPin.deleteMany({ where: { name } });
      if (await tx.editionPin.count({ where: { name } }))
        throw new DomainError('conflict', `A group has pinned ${name}, so it stays.`);
      await tx.heldEdition.deleteMany({ where: { name } });
      await rm(location, { force: true });
    });
    await this.library.rescan();
    await this.audit.record(actor, 'archive.remove', name);
  }

  private fileOf(name: string): string {
    return join(this.library.folder, `${name}.zim`);
  }
}

async function stampOf(file: string): Promise<string | undefined> {
  const stats = await stat(file).catch(() => undefined);
  return stats && `${stats.size}@${Math.round(stats.mtimeMs)}`;
}
