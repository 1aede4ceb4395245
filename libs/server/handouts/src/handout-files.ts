import { open } from 'node:fs/promises';
import { Injectable } from '@nestjs/common';
import type { ArchiveSummary } from '@postil/api-schema';
import { formatSize } from '@postil/planner';
import { Database, DomainError, Settings, type Transaction } from '@postil/server/platform';

/** Small enough that sending one holds up neither the event loop nor the database's other work. */
const PIECE_BYTES = 1 << 19;
/** Any number that no other advisory lock uses. */
const QUOTA_LOCK = 0x68616e64;
/** A file that is still not whole after this long was cut off. */
const ABANDONED_MS = 15 * 60_000;

export interface NewFile {
  path: string;
  fileName: string;
  uploaderId: string;
  summary: ArchiveSummary;
  /** The handout whose file it takes the place of. */
  replaces?: string;
}

export const noSuchHandout = (): DomainError =>
  new DomainError('not-found', 'This handout does not exist, or was removed.');

/** Handouts' bytes. They are in the database, so that a backup holds them and every process of a cluster can read them. */
@Injectable()
export class HandoutFiles {
  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
  ) {}

  get quotaBytes(): number {
    return this.settings.limits.handoutBytesPerUser;
  }

  async usedBytes(
    uploaderId: string,
    except?: string,
    tx: Transaction = this.database.prisma,
  ): Promise<number> {
    const { _sum } = await tx.handoutFile.aggregate({
      where: { uploaderId, ...(except && { OR: [{ handoutId: null }, { handoutId: { not: except } }] }) },
      _sum: { size: true },
    });
    return _sum.size ?? 0;
  }

  /** Stores a file, and has `attach` give it to a handout. If either fails, nothing of it stays. */
  async store<Result>(file: NewFile, attach: (fileId: string) => Promise<Result>): Promise<Result> {
    const id = await this.reserve(file);
    try {
      await this.writePieces(id, file);
      return await attach(id);
    } finally {
      await this.database.prisma.handoutFile.deleteMany({ where: { id, handoutId: null } }).catch(() => {});
    }
  }

  async *read(id: string, size: number): AsyncGenerator<Uint8Array> {
    for (let start = 0; start < size;) {
      const piece = await this.database.prisma.handoutPiece.findUnique({
        where: { fileId_start: { fileId: id, start } },
      });
      if (!piece) throw noSuchHandout();
      start += piece.bytes.length;
      yield piece.bytes;
    }
  }

  async removeAbandoned(): Promise<void> {
    const createdAt = { lt: new Date(Date.now() - ABANDONED_MS) };
    await this.database.prisma.handoutFile.deleteMany({ where: { handoutId: null, createdAt } });
  }

  /** Under a lock, so that uploads which each fit cannot pass the quota together. */
  private reserve({ uploaderId, fileName, summary, replaces }: NewFile): Promise<string> {
    const size = summary.sizeBytes;
    return this.database.prisma.$transaction(async (tx) => {
      await tx.$executeRaw`SELECT pg_advisory_xact_lock(${QUOTA_LOCK}::int, hashtext(${uploaderId}))`;
      const room = Math.max(0, this.quotaBytes - (await this.usedBytes(uploaderId, replaces, tx)));
      if (size > room) {
        throw new DomainError(
          'too-large',
          `This handout takes ${formatSize(size)}, but only ${formatSize(room)} of your ${formatSize(this.quotaBytes)} for handouts is free; remove one first.`,
        );
      }
      return (await tx.handoutFile.create({ data: { uploaderId, fileName, size, summary } })).id;
    });
  }

  private async writePieces(fileId: string, { path, summary }: NewFile): Promise<void> {
    const handle = await open(path);
    try {
      for (let start = 0; start < summary.sizeBytes;) {
        const { buffer, bytesRead } = await handle.read(Buffer.alloc(PIECE_BYTES), 0, PIECE_BYTES, start);
        await this.database.prisma.handoutPiece.createMany({
          data: { fileId, start, bytes: buffer.subarray(0, bytesRead) },
        });
        start += bytesRead;
      }
    } finally {
      await handle.close();
    }
  }
}
