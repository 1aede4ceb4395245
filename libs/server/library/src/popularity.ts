import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Database, withDeadline } from '@postil/server/platform';

const SAVE_AFTER_MS = 30_000;
const LAST_SAVE_MS = 1000;
const LONGEST_WORK = 500;

/** How often each work's pages and files are fetched from this server: one number a work, with no who, when or which page. */
@Injectable()
export class Popularity implements OnModuleDestroy {
  private unsaved = new Map<string, number>();
  private timer?: NodeJS.Timeout;

  constructor(private readonly database: Database) {}

  onModuleDestroy(): Promise<void> {
    return withDeadline(this.save(), LAST_SAVE_MS).catch(() => {});
  }

  count(work: string): void {
    // An archive may call itself anything, and a name that PostgreSQL refuses would lose every count that is saved with it.
    if (work.length > LONGEST_WORK || work.includes('\0')) return;
    this.unsaved.set(work, (this.unsaved.get(work) ?? 0) + 1);
    this.timer ??= setTimeout(() => void this.save(), SAVE_AFTER_MS).unref();
  }

  async byWork(): Promise<Map<string, number>> {
    await this.save();
    const rows = await this.database.prisma.workPopularity.findMany();
    return new Map(rows.map(({ work, visits }) => [work, Number(visits)]));
  }

  /** Counts that cannot be saved are dropped, since they only order a list. */
  private async save(): Promise<void> {
    const counts = this.unsaved;
    clearTimeout(this.timer);
    [this.unsaved, this.timer] = [new Map(), undefined];
    if (counts.size === 0) return;
    await this.database.prisma.$executeRaw`
      INSERT INTO work_popularity SELECT * FROM unnest(${[...counts.keys()]}::text[], ${[...counts.values()]}::bigint[]) ORDER BY 1
      ON CONFLICT (work) DO UPDATE SET visits = work_popularity.visits + excluded.visits`.catch(() => {});
  }
}
