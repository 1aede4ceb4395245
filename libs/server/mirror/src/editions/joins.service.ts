import { Injectable } from '@nestjs/common';
import { type CatalogueEntry, isHandoutWork, type WorkJoin, type WorkJoins } from '@postil/api-schema';
import { type KnownWork, likelyRenamings, WorkNames } from '@postil/catalogue';
import { LibraryService } from '@postil/server/library';
import {
  type Actor,
  AuditLog,
  Database,
  DomainError,
  Jobs,
  type Prisma,
  readWorkNames,
  type Transaction,
} from '@postil/server/platform';
import { NO_LONGER_LISTED } from './subscriptions.service';
import { SwitchesService } from './switches.service';

type Subscription = Omit<Prisma.SubscriptionGetPayload<object>, 'checkedAt'>;

const labelOf = ({ former, work }: WorkJoin): string => `${former} → ${work}`;

/** Makes one work of two, when a publisher has renamed it. `WorkNames` says why nothing but subscriptions is moved. */
@Injectable()
export class JoinsService {
  constructor(
    private readonly database: Database,
    private readonly library: LibraryService,
    private readonly switches: SwitchesService,
    private readonly jobs: Jobs,
    private readonly audit: AuditLog,
  ) {}

  async list(): Promise<WorkJoins> {
    const rows = await this.database.prisma.workJoin.findMany({ orderBy: { former: 'asc' } });
    const joined = rows.flatMap(({ former, work, joinedAt }) => (joinedAt ? { former, work } : []));
    const names = WorkNames.from(joined);
    const own = (await this.ownEditions()).map((each) => names.listed(each));
    const inUse = [
      ...(await this.library.all()).map(({ summary }) => summary),
      ...(await this.offeredInstead()),
    ];
    const isDecided = (a: string, b: string): boolean =>
      rows.some(({ former, work }) => names.same(former, a) && names.same(work, b));
    const suggested = likelyRenamings(
      own,
      inUse.map((each) => names.listed(each)),
    )
      .filter(([former, next]) => !isDecided(former.work, next.work))
      .map(([former, { work, title }]) => ({ former: former.work, work, title }));
    const titles = new Map(own.map(({ work, title }) => [work, title]));
    const works = [...titles]
      .map(([work, title]) => ({ work, title }))
      .sort((a, b) => a.work.localeCompare(b.work));
    return { joined, suggested, works };
  }

  /** Joining the same two again changes nothing. */
  async join(actor: Actor, given: WorkJoin): Promise<void> {
    const { former } = given;
    if (former === given.work) throw new DomainError('invalid', 'Choose two different works.');
    if ([former, given.work].some(isHandoutWork))
      throw new DomainError('invalid', 'A handout cannot be joined.');
    const [inUse] = await this.switches.editionsOf(former);
    const work = await this.alone(async (tx, names) => {
      const work = names.current(given.work);
      if (work === former)
        throw new DomainError(
          'conflict',
          `${given.work} is already joined to ${former}, so separate them first.`,
        );
      if (names.same(former, work)) return undefined;
      if (names.current(former) !== former)
        throw new DomainError(
          'conflict',
          `${former} is already joined to ${names.current(former)}, so separate them first.`,
        );
      await this.requireKnown(tx, work);
      const data = { joinedAt: new Date(), subscriptions: await moveSubscriptions(tx, former, work) };
      await tx.workJoin.upsert({
        where: { former_work: { former, work } },
        create: { former, work, ...data },
        update: data,
      });
      if (inUse) await this.switches.holdForJoin(tx, inUse, names.all(former), names.all(work));
      return work;
    });
    if (work) await this.announce(actor, 'work.join', { former, work });
  }

  /** Undoes a join. For two works that are not joined, it only ends the suggestion. */
  async separate(actor: Actor, { former, work }: WorkJoin): Promise<void> {
    const wasJoined = await this.alone(async (tx, names) => {
      const where = { former_work: { former, work } };
      const before = await tx.workJoin.findUnique({ where });
      await tx.workJoin.upsert({
        where,
        create: { former, work },
        update: { joinedAt: null, subscriptions: [] },
      });
      if (before?.joinedAt)
        await putBack(tx, before.subscriptions as unknown as Subscription[], names.current(work));
      return Boolean(before?.joinedAt);
    });
    if (!wasJoined) return;
    await this.library.rescan();
    await this.switches.releaseAlone([former, work]);
    await this.announce(actor, 'work.separate', { former, work });
  }

  /** Two joins at once could make a circle. */
  private alone<Result>(change: (tx: Transaction, names: WorkNames) => Promise<Result>): Promise<Result> {
    return this.database.prisma.$transaction(async (tx) => {
      await tx.$executeRaw`LOCK TABLE work_joins IN SHARE ROW EXCLUSIVE MODE`;
      return change(tx, await readWorkNames(tx));
    });
  }

  private async announce(actor: Actor, action: `work.${string}`, join: WorkJoin): Promise<void> {
    await this.library.rescan();
    await this.audit.record(actor, action, labelOf(join));
    this.jobs.wake('mirror', 'compare');
    this.jobs.wake('mirror', 'subscriptions');
  }

  private async requireKnown(tx: Transaction, work: string): Promise<void> {
    const isListed = async (): Promise<boolean> =>
      (await tx.catalogue.count({ where: { entries: { array_contains: [{ work }] } } })) > 0;
    if ((await this.switches.editionsOf(work)).length === 0 && !(await isListed()))
      throw new DomainError('not-found', `Neither the library nor a catalogue has a work named ${work}.`);
  }

  /** Of what the library has had or subscribes to, oldest first. Never what someone reads only on their device. */
  private async ownEditions(): Promise<KnownWork[]> {
    const known = await this.database.prisma.knownEdition.findMany({ orderBy: { date: 'asc' } });
    const served = (await this.library.all()).map(({ summary }) => summary).reverse();
    // An older release remembered a deleted work only by its name.
    const named = await this.database.prisma.$queryRaw<KnownWork[]>`
      SELECT work, work AS name, coalesce(title, work) AS title, '' AS language, '' AS date
      FROM work_popularity FULL JOIN subscriptions USING (work)`;
    return [
      ...named.filter(({ work }) => !isHandoutWork(work) && !work.startsWith('postil_')),
      ...known,
      ...served,
    ];
  }

  /** What the catalogues that have dropped a subscribed work listed when they were last read. */
  private async offeredInstead(): Promise<CatalogueEntry[]> {
    const catalogues = await this.database.prisma.catalogue.findMany({
      where: { subscriptions: { some: { error: { startsWith: NO_LONGER_LISTED } } } },
    });
    return catalogues.flatMap(({ entries }) => entries as CatalogueEntry[]);
  }
}

/** Gives them as they were. One that the other work already has for its flavour ends. */
async function moveSubscriptions(tx: Transaction, former: string, work: string): Promise<Subscription[]> {
  const moved = await tx.subscription.findMany({ where: { work: former }, omit: { checkedAt: true } });
  const flavours = (await tx.subscription.findMany({ where: { work } })).map(({ flavour }) => flavour);
  await tx.subscription.deleteMany({ where: { work: former, flavour: { in: flavours } } });
  await tx.subscription.updateMany({ where: { work: former }, data: { work, checkedAt: null, error: null } });
  return moved.map((each) => (flavours.includes(each.flavour) ? { ...each, id: '' } : each));
}

/** Those that are still to the work `from`. One that the admin has ended since stays ended. */
async function putBack(tx: Transaction, subscriptions: Subscription[], from: string): Promise<void> {
  for (const { id, ...was } of subscriptions) {
    const { work, flavour, title, catalogueId } = was;
    if (id)
      await tx.subscription.updateMany({
        where: { id, work: from },
        data: { work, flavour, title, checkedAt: null },
      });
    else if (await tx.catalogue.count({ where: { id: catalogueId } }))
      await tx.subscription.createMany({ data: was, skipDuplicates: true });
  }
}
