import { Injectable } from '@nestjs/common';
import type { ArchiveSummary } from '@postil/api-schema';
import { flavourOf, outdated } from '@postil/catalogue';
import { type LibraryArchive, LibraryService } from '@postil/server/library';
import { Database, DomainError, type Prisma } from '@postil/server/platform';
import { PlacedArchives } from './placed-archives';

type Rule = Prisma.SubscriptionGetPayload<object>;

/** If two works were joined by mistake, the files of one would count as old editions of the other. */
const TIME_TO_UNDO_MS = 7 * 86_400_000;

const isUnder = ({ work, flavour }: Rule, archive: ArchiveSummary): boolean =>
  archive.work === work && flavourOf(archive) === flavour;

/** Deletes the old editions of subscribed works. */
@Injectable()
export class Retention {
  constructor(
    private readonly database: Database,
    private readonly library: LibraryService,
    private readonly placed: PlacedArchives,
  ) {}

  /** Whether a subscription would delete this at once, in which case an admin must have wanted it anyway. */
  async isOutdated(arriving: ArchiveSummary): Promise<boolean> {
    const rules = await this.database.prisma.subscription.findMany({ where: { work: arriving.work } });
    const rule = rules.find((each) => isUnder(each, arriving));
    if (!rule) return false;
    const editions = [arriving, ...(await this.editionsUnder(rule)).map(({ summary }) => summary)];
    return outdated(editions, rule, new Date()).includes(arriving);
  }

  async prune(): Promise<void> {
    const { subscription, workJoin } = this.database.prisma;
    const fresh = await workJoin.findMany({
      where: { joinedAt: { gt: new Date(Date.now() - TIME_TO_UNDO_MS) } },
    });
    for (const rule of await subscription.findMany()) {
      if (fresh.some(({ work }) => this.library.workNames.same(work, rule.work))) continue;
      const editions = await this.editionsUnder(rule);
      const old = outdated(
        editions.map(({ summary }) => summary),
        rule,
        new Date(),
      );
      // The first is the one that people read, however old.
      for (const archive of editions.slice(1).filter(({ summary }) => old.includes(summary))) {
        const placed = await this.placed.find(archive.summary.name, archive.location);
        if (placed?.origin !== 'archive' || placed.kept) continue;
        await this.placed.remove(null, archive).catch((error: unknown) => {
          const isPinned = error instanceof DomainError && error.kind === 'conflict';
          if (!isPinned) throw error;
        });
      }
    }
  }

  private async editionsUnder(rule: Rule): Promise<LibraryArchive[]> {
    return (await this.library.all()).filter(({ summary }) => isUnder(rule, summary));
  }
}
