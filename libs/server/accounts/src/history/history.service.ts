import { Injectable } from '@nestjs/common';
import { type History, type HistoryReport, MAX_VISITS } from '@postil/api-schema';
import { Database, fingerprint } from '@postil/server/platform';

/** Each user's reading history, which nobody else can see. */
@Injectable()
export class HistoryService {
  constructor(private readonly database: Database) {}

  async list(userId: string): Promise<History> {
    const rows = await this.database.prisma.visit.findMany({
      where: { userId },
      orderBy: { mark: 'desc' },
      take: MAX_VISITS,
    });
    return {
      visits: rows.map(({ work, archive, path, title, position }) => ({
        work,
        archive,
        path,
        title,
        position,
      })),
      mark: Number(rows[0]?.mark ?? 0),
    };
  }

  /** Ages place one device's visits among another's. No clock can put them out of order, or before `after`. */
  async merge(userId: string, { after, visits }: HistoryReport): Promise<History> {
    if (visits.length === 0) return this.list(userId);
    const now = Date.now();
    let mark = after;
    const rows = visits.toReversed().map(({ work, archive, path, title, position, ageMs }) => ({
      page: fingerprint(JSON.stringify([work, path])),
      work,
      archive,
      path,
      title,
      position,
      mark: (mark = Math.max(mark + 1, Math.round(now - ageMs))),
    }));
    const latest = JSON.stringify([...new Map(rows.map((row) => [row.page, row])).values()]);
    await this.database.prisma.$transaction(async (tx) => {
      await tx.$executeRaw`
        INSERT INTO visits (user_id, page, work, archive, path, title, position, mark)
        SELECT ${userId}, page, work, archive, path, title, position, mark
        FROM json_populate_recordset(NULL::visits, ${latest}::json) ORDER BY page
        ON CONFLICT (user_id, page) DO UPDATE
        SET archive = excluded.archive, title = excluded.title, position = excluded.position, mark = excluded.mark
        WHERE excluded.mark > visits.mark`;
      await tx.$executeRaw`
        DELETE FROM visits WHERE user_id = ${userId} AND page IN (
          SELECT page FROM visits WHERE user_id = ${userId} ORDER BY mark DESC OFFSET ${MAX_VISITS})`;
    });
    return this.list(userId);
  }

  async clear(userId: string): Promise<void> {
    await this.database.prisma.visit.deleteMany({ where: { userId } });
  }
}
