import { Injectable, type OnModuleInit } from '@nestjs/common';
import type { ArchiveSummary, Comparison, ReattachCounts } from '@postil/api-schema';
import { preferredFirst } from '@postil/catalogue';
import { type LibraryArchive, LibraryService } from '@postil/server/library';
import {
  type Actor,
  AuditLog,
  Database,
  DomainError,
  Jobs,
  type Prisma,
  type Transaction,
} from '@postil/server/platform';

const isNewer = (a: ArchiveSummary, b: ArchiveSummary): boolean =>
  preferredFirst({ ...a, held: false }, { ...b, held: false }) < 0;

function toComparison({ from, to, counts, error }: Prisma.EditionComparisonGetPayload<object>): Comparison {
  return {
    from,
    to,
    counts: counts as ReattachCounts | null,
    error,
    state: counts ? 'done' : error ? 'failed' : 'running',
  };
}

/** Decides which edition a work opens in: the newest that is not held. */
@Injectable()
export class SwitchesService implements OnModuleInit {
  constructor(
    private readonly database: Database,
    private readonly library: LibraryService,
    private readonly jobs: Jobs,
    private readonly audit: AuditLog,
  ) {}

  onModuleInit(): void {
    this.library.heldNames.register(async () =>
      (await this.database.prisma.heldEdition.findMany()).map(({ name }) => name),
    );
  }

  /** By its name alone: a work's name would mean a different file tomorrow. */
  async edition(name: string): Promise<LibraryArchive> {
    const found = (await this.library.all()).find(({ summary }) => summary.name === name);
    if (!found) throw new DomainError('not-found', `The library has no edition named ${name}.`);
    return found;
  }

  /** Deleting the current edition would switch to a held one, with nobody told what that costs. */
  async removable(name: string): Promise<LibraryArchive> {
    const found = await this.edition(name);
    const [current, next] = await this.editionsOf(found.summary.work);
    if (current?.name === name && next?.held)
      throw new DomainError('conflict', `${name} is the edition in use, so switch to another edition first.`);
    return found;
  }

  /** The current one first. */
  async editionsOf(work: string): Promise<ArchiveSummary[]> {
    const served = (await this.library.all()).map(({ summary }) => summary);
    return served.filter((each) => this.library.workNames.same(each.work, work));
  }

  /** Before an edition appears: holds it, and has it compared, if it would take the place of one that groups read. */
  async admit(arriving: ArchiveSummary): Promise<void> {
    const { prisma } = this.database;
    const { name, work } = arriving;
    await prisma.heldEdition.deleteMany({ where: { name } });
    const editions = await this.editionsOf(work);
    const [current] = editions;
    if (!current || !isNewer(arriving, current)) return;
    const held = editions.filter((each) => each.held).map((each) => each.name);
    const wentBack =
      (await prisma.heldEdition.count({ where: { name: { in: held }, tentative: false } })) > 0;
    if (!wentBack && !(await hasGroups(prisma, this.library.workNames.all(work)))) return;
    await prisma.heldEdition.create({ data: { name, work, tentative: !wentBack } });
    await expectComparison(prisma, current.name, name);
  }

  /** To the groups on a work, the editions under its new name are new arrivals, unless other groups read those already. */
  async holdForJoin(
    tx: Transaction,
    inUse: ArchiveSummary,
    formerNames: string[],
    names: string[],
  ): Promise<void> {
    const newer = (await this.editionsOf(names[0]!)).filter((each) => isNewer(each, inUse));
    if (!newer[0] || !(await hasGroups(tx, formerNames)) || (await hasGroups(tx, names))) return;
    const data = newer.map(({ name, work }) => ({ name, work, tentative: true }));
    await tx.heldEdition.createMany({ data, skipDuplicates: true });
    await expectComparison(tx, inUse.name, newer[0].name);
  }

  /** After two works are separated, one may have nothing left for its editions to wait behind. */
  async releaseAlone(works: string[]): Promise<void> {
    for (const work of works) {
      const editions = await this.editionsOf(work);
      const name = { in: editions.map((each) => each.name) };
      if (editions[0]?.held) await this.database.prisma.heldEdition.deleteMany({ where: { name } });
    }
  }

  async switchTo(actor: Actor, name: string): Promise<void> {
    const { summary } = await this.edition(name);
    const { work } = summary;
    const editions = await this.editionsOf(work);
    if (summary.flavour === 'pack' && editions[0]!.flavour !== 'pack')
      throw new DomainError('invalid', 'A pack cannot take the place of a whole edition.');
    const newer = editions.filter((each) => isNewer(each, summary)).map((each) => each.name);
    await this.database.prisma.$transaction([
      this.database.prisma.heldEdition.deleteMany({
        where: { name: { in: editions.map((each) => each.name).filter((each) => !newer.includes(each)) } },
      }),
      this.database.prisma.heldEdition.createMany({
        data: newer.map((each) => ({ name: each, work, tentative: false })),
        skipDuplicates: true,
      }),
    ]);
    await this.library.rescan();
    await this.audit.record(actor, 'edition.switch', name);
    this.jobs.wake('mirror', 'prune');
  }

  /** Counts afresh, since notes are written every day. */
  async compare(name: string): Promise<Comparison> {
    const [current] = await this.editionsOf((await this.edition(name)).summary.work);
    await expectComparison(this.database.prisma, current!.name, name);
    this.jobs.wake('mirror', 'compare');
    return { from: current!.name, to: name, state: 'running', counts: null, error: null };
  }

  async comparison(name: string): Promise<Comparison> {
    const row = await this.database.prisma.editionComparison.findUnique({ where: { to: name } });
    if (!row)
      throw new DomainError('not-found', `The notes have not been counted yet for a switch to ${name}.`);
    return toComparison(row);
  }
}

const hasGroups = async (tx: Transaction, names: string[]): Promise<boolean> =>
  (await tx.layer.count({ where: { work: { in: names }, kind: 'group' } })) > 0;

async function expectComparison(tx: Transaction, from: string, to: string): Promise<void> {
  await tx.$executeRaw`
    INSERT INTO edition_comparisons (to_name, from_name) VALUES (${to}, ${from})
    ON CONFLICT (to_name) DO UPDATE SET from_name = ${from}, counts = NULL, error = NULL, pending = true`;
}
