import { Injectable } from '@nestjs/common';
import type { AuditPage, AuditQuery } from '@postil/api-schema';
import { Database } from '../database/database';
import { Log } from '../observability/log';

/** Null is Postil itself. */
export type Actor = { username: string } | null;

const MAX_SUBJECT_LENGTH = 500;
/** Counted, not dated, since a school's clock may jump by years. */
const KEPT_ENTRIES = 100_000;
const TRIM_EVERY = 1000;

/** Who did what to the server. It never holds what anyone reads or writes in a note. */
@Injectable()
export class AuditLog {
  constructor(
    private readonly database: Database,
    private readonly log: Log,
  ) {}

  /** Call it once the action has succeeded. It never throws, since the action cannot be taken back. */
  async record(actor: Actor, action: `${string}.${string}`, subject: string): Promise<void> {
    const { auditEntry } = this.database.prisma;
    const data = {
      actor: actor?.username,
      action,
      subject: [...subject].slice(0, MAX_SUBJECT_LENGTH).join(''),
    };
    try {
      const { id } = await auditEntry.create({ data });
      if (id % TRIM_EVERY === 0) await auditEntry.deleteMany({ where: { id: { lte: id - KEPT_ENTRIES } } });
    } catch (err) {
      this.log.error({ err, ...data }, 'An action could not be recorded');
    }
  }

  async list({ before, q, limit }: AuditQuery): Promise<AuditPage> {
    // Prisma passes the wildcards of LIKE through.
    const text = { contains: q.trim().replace(/[\\%_]/g, '\\$&'), mode: 'insensitive' } as const;
    const rows = await this.database.prisma.auditEntry.findMany({
      where: {
        id: { lt: before },
        ...(text.contains && { OR: [{ actor: text }, { action: text }, { subject: text }] }),
      },
      orderBy: { id: 'desc' },
      take: limit + 1,
    });
    const entries = rows.slice(0, limit).map((row) => ({ ...row, at: row.at.toISOString() }));
    return { entries, next: rows.length > limit ? entries.at(-1)!.id : null };
  }
}
