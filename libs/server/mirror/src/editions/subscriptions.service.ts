import { Injectable } from '@nestjs/common';
import type { CatalogueEntry, NewSubscription, Subscription } from '@postil/api-schema';
import { compareEditions, flavourOf, newestOf, seriesOf, type WorkNames } from '@postil/catalogue';
import {
  type Actor,
  AuditLog,
  Database,
  DomainError,
  Jobs,
  type Prisma,
  readWorkNames,
} from '@postil/server/platform';
import { CatalogueCopies } from '../catalogues/catalogue-copies';
import { CataloguesService } from '../catalogues/catalogues.service';
import { draftOf } from '../queue/download-rows';
import { DownloadsService } from '../queue/downloads.service';
import { sentenceOf } from '../refusals';
import { SwitchesService } from './switches.service';

type Row = Prisma.SubscriptionGetPayload<object>;

const HOUR_MS = 3_600_000;
const CHECK_EVERY_MS = 24 * HOUR_MS;
const SUBSCRIBE_WAIT_MS = 15_000;

/** How the error of a subscription begins when its work may have been renamed. */
export const NO_LONGER_LISTED = 'The catalogue no longer lists';

const toSubscription = ({ lastQueued, checkedAt, ...row }: Row): Subscription => ({
  ...row,
  checkedAt: checkedAt?.toISOString() ?? null,
});

const labelOf = ({ work, flavour }: Pick<Row, 'work' | 'flavour'>): string =>
  flavour ? `${work} (${flavour})` : work;

/** Subscribing is the admin's request to look at a catalogue once a day. */
@Injectable()
export class SubscriptionsService {
  constructor(
    private readonly database: Database,
    private readonly catalogues: CataloguesService,
    private readonly copies: CatalogueCopies,
    private readonly downloads: DownloadsService,
    private readonly switches: SwitchesService,
    private readonly jobs: Jobs,
    private readonly audit: AuditLog,
  ) {}

  async list(): Promise<Subscription[]> {
    const rows = await this.database.prisma.subscription.findMany({
      orderBy: [{ title: 'asc' }, { flavour: 'asc' }],
    });
    return rows.map(toSubscription);
  }

  /** Subscribing again changes the catalogue and what is kept. */
  async subscribe(actor: Actor, given: NewSubscription): Promise<Subscription> {
    const catalogue = await this.catalogues.get(given.catalogueId);
    const names = await readWorkNames(this.database.prisma);
    const entries = (await this.copies.whole(catalogue.url, SUBSCRIBE_WAIT_MS)).map((each) =>
      names.listed(each),
    );
    // An archive's name, which is what a catalogue shows, tells both the work and the flavour.
    const isWork = entries.some((entry) => names.same(entry.work, given.work));
    const named = isWork ? undefined : entries.find(({ name }) => seriesOf(name) === seriesOf(given.work));
    const [work, wanted] = [named?.work ?? names.current(given.work), given.flavour ?? named?.flavour];
    const editions = entries.filter((entry) => entry.work === work);
    if (editions.length === 0)
      throw new DomainError('not-found', `${catalogue.title} has no work named "${work}".`);
    const flavours = [...new Set(editions.map((entry) => entry.flavour))].sort();
    const flavour = wanted ?? (flavours.length === 1 ? flavours[0] : undefined);
    const newest = newestOf(editions.filter((entry) => entry.flavour === flavour));
    if (!newest)
      throw new DomainError(
        'invalid',
        `Choose a flavour of ${work}: ${flavours.map((each) => `"${each}"`).join(', ')}.`,
      );

    const data = {
      ...given,
      work,
      flavour: newest.flavour,
      title: newest.title,
      checkedAt: null,
      error: null,
    };
    const row = await this.database.prisma.subscription.upsert({
      where: { work_flavour: { work, flavour: newest.flavour } },
      create: data,
      update: data,
    });
    await this.audit.record(actor, 'subscription.add', labelOf(row));
    this.jobs.wake('mirror', 'subscriptions');
    return toSubscription(row);
  }

  async unsubscribe(actor: Actor, id: string): Promise<void> {
    const row = await this.database.prisma.subscription.findUnique({ where: { id } });
    if (!row) throw new DomainError('not-found', 'There is no such subscription.');
    await this.database.prisma.subscription.delete({ where: { id } });
    await this.audit.record(actor, 'subscription.remove', labelOf(row));
  }

  /** Each has no `checkedAt` until it has been checked. */
  async checkSoon(): Promise<void> {
    await this.database.prisma.subscription.updateMany({ data: { checkedAt: null } });
    this.jobs.wake('mirror', 'subscriptions');
  }

  async hasWork(): Promise<boolean> {
    return (await this.due()).length > 0;
  }

  async work(signal: AbortSignal): Promise<void> {
    const readings = new Map<string, Promise<CatalogueEntry[]>>();
    const due = await this.due();
    const names = await readWorkNames(this.database.prisma);
    for (const { catalogue, ...row } of due) {
      if (!readings.has(catalogue.url))
        readings.set(catalogue.url, this.copies.whole(catalogue.url, HOUR_MS, true));
      const outcome = await readings
        .get(catalogue.url)!
        .then((entries) => entries.map((each) => names.listed(each)))
        .then(async (entries) => this.check(await this.withListedFlavour(row, entries, names), entries))
        .then(
          (lastQueued) => ({ lastQueued, error: null }),
          (error: unknown) => ({ error: sentenceOf(error) }),
        );
      signal.throwIfAborted();
      await this.database.prisma.subscription.updateMany({
        // One that was joined meanwhile is still to be checked.
        where: { id: row.id, work: row.work },
        data: { ...outcome, checkedAt: new Date() },
      });
    }
    this.jobs.wake('mirror', 'prune');
  }

  private due(): Promise<(Row & { catalogue: { url: string } })[]> {
    const ago = (ms: number): Date => new Date(Date.now() - ms);
    return this.database.prisma.subscription.findMany({
      where: {
        OR: [
          { checkedAt: null },
          { checkedAt: { lt: ago(CHECK_EVERY_MS) } },
          { checkedAt: { lt: ago(HOUR_MS) }, error: { not: null } },
          // The clock has been put back.
          { checkedAt: { gt: ago(-CHECK_EVERY_MS) } },
        ],
      },
      include: { catalogue: { select: { url: true } } },
    });
  }

  /** An edition that arrived and was deleted is not fetched again, and one that failed only when an admin asks. */
  private async isSettled({ lastQueued, checkedAt }: Row, { name }: CatalogueEntry): Promise<boolean> {
    if (name !== lastQueued) return false;
    const last = await this.database.prisma.download.findFirst({
      where: { name },
      orderBy: { turn: 'desc' },
    });
    return last?.state === 'failed' ? checkedAt !== null : last?.state !== 'cancelled';
  }

  /** A work that was renamed may have had its one flavour renamed too. */
  private async withListedFlavour(row: Row, entries: CatalogueEntry[], names: WorkNames): Promise<Row> {
    const { id, work } = row;
    const [flavour, another] = new Set(
      entries.filter((each) => each.work === work).map((each) => each.flavour),
    );
    if (names.all(work).length === 1 || flavour === undefined || another !== undefined) return row;
    const { subscription } = this.database.prisma;
    if (await subscription.count({ where: { work, flavour } })) return row;
    return subscription.update({ where: { id }, data: { flavour } });
  }

  /** Queues the newest edition if the library has none as new, and returns its name. */
  private async check(row: Row, entries: CatalogueEntry[]): Promise<string | undefined> {
    const newest = newestOf(
      entries.filter(({ work, flavour }) => work === row.work && flavour === row.flavour),
    );
    if (!newest) throw new Error(`The catalogue no longer lists ${labelOf(row)}.`);
    const have = newestOf(
      (await this.switches.editionsOf(row.work)).filter((each) => flavourOf(each) === row.flavour),
    );
    if ((have && compareEditions(have, newest) >= 0) || (await this.isSettled(row, newest))) return undefined;
    const { url: source, name, title, sizeBytes } = newest;
    // An update gives way to whatever an admin is waiting for.
    await this.downloads.add(null, [draftOf({ source, name, title, sizeBytes })], have ? 'low' : 'normal');
    return name;
  }
}
