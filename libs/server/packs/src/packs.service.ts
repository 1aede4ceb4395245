import { existsSync } from 'node:fs';
import { Injectable } from '@nestjs/common';
import type { Pack, PackList, PackRequest } from '@postil/api-schema';
import { formatSize, type Recipe } from '@postil/planner';
import type { Planned } from '@postil/planner/node';
import { diskOf } from '@postil/system';
import {
  Database,
  DomainError,
  fingerprint,
  type Identity,
  Jobs,
  Settings,
  type Transaction,
} from '@postil/server/platform';
import { PackSources } from './pack-sources';
import { asJson, describePack, type Order, orderOf, type PackRow, PackStore } from './pack-store';
import { PlansService } from './plans.service';

const MAX_PACKS_PER_USER = 20;
/** The database shares the disk, and must never find it full because of a pack. */
const RESERVED_DISK_BYTES = 500e6;

/** Whether a pack is what `recipe` would give. Two phones seldom have the same room, but may both have enough. */
function meets(row: PackRow, recipe: Recipe): boolean {
  const { budgetBytes, cut } = orderOf(row);
  if (budgetBytes === recipe.budgetBytes) return true;
  return !cut && !recipe.cut && (row.state === 'done' ? row.sizeBytes : budgetBytes) <= recipe.budgetBytes;
}

function keyOf({ pin }: Planned, { profile, option, index, cut }: Recipe): string {
  // The order of the topics decides only what is left out.
  const names = [profile.topics, profile.pages].map((each) => (cut ? each : each.toSorted()));
  return fingerprint(JSON.stringify([pin, { ...profile, topics: names[0], pages: names[1] }, option, index]));
}

/** Each user's packs. An equal request joins the pack that there is, and a pack lasts while anyone holds it. */
@Injectable()
export class PacksService {
  constructor(
    private readonly settings: Settings,
    private readonly database: Database,
    private readonly jobs: Jobs,
    private readonly store: PackStore,
    private readonly sources: PackSources,
    private readonly plans: PlansService,
  ) {}

  async request(caller: Identity, request: PackRequest, gone: AbortSignal): Promise<Pack> {
    const source = await this.sources.resolve(caller, request.source);
    const planned = await this.plans.plan(caller, source, request, gone);
    const option = request.option ?? planned.plan.options[0]!.id;
    const recipe = planned.recipes.find((each) => each.option === option);
    if (!recipe)
      throw new DomainError('invalid', `No article of the option "${option}" fits; choose another.`);
    const key = keyOf(planned, recipe);

    const row = await this.store.exclusively(async (tx) => {
      const equal = (await tx.pack.findMany({ where: { key } })).find((each) => meets(each, recipe));
      const sizeBytes = Number(equal?.sizeBytes ?? recipe.expected.diskBytes);
      const maxBytes = await this.roomFor(tx, caller, sizeBytes, equal?.id);
      const { location, origins } = source;
      const { budgetBytes, profile, cut } = recipe;
      const order: Order = {
        location,
        origins,
        request: { ...request, option },
        planned: { recipe, pin: planned.pin },
        budgetBytes,
        profile,
        cut,
        maxBytes,
      };
      if (!equal) await this.checkDisk(sizeBytes);
      const row = equal ? await this.revive(tx, equal) : await this.create(tx, key, planned, order);
      const holder = { packId: row.id, userId: caller.id };
      await tx.packHolder.upsert({
        where: { packId_userId: holder },
        create: holder,
        update: { paused: false },
      });
      return row;
    });
    this.jobs.wake('packs');
    return describePack(row, false);
  }

  async list(caller: Identity): Promise<PackList> {
    const held = await this.database.prisma.packHolder.findMany({
      where: { userId: caller.id },
      include: { pack: true },
      orderBy: { createdAt: 'desc' },
    });
    return {
      packs: held.map(({ pack, paused }) => describePack(pack, paused)),
      usedBytes: held.reduce((sum, { pack }) => sum + Number(pack.sizeBytes), 0),
      quotaBytes: caller.admin ? null : this.settings.limits.packBytesPerUser,
    };
  }

  async get(caller: Identity, id: string): Promise<Pack> {
    const { pack, paused } = await this.holding(this.database.prisma, caller, id);
    return describePack(pack, paused);
  }

  /** Resuming a pack that failed tries it again, from where it stopped. */
  async setPaused(caller: Identity, id: string, paused: boolean): Promise<Pack> {
    const row = await this.store.exclusively(async (tx) => {
      const { pack } = await this.holding(tx, caller, id);
      await tx.packHolder.updateMany({ where: { packId: id, userId: caller.id }, data: { paused } });
      return paused ? pack : this.revive(tx, pack);
    });
    if (!paused && row.state !== 'done') this.jobs.wake('packs');
    return describePack(row, paused);
  }

  async release(caller: Identity, id: string): Promise<void> {
    await this.holding(this.database.prisma, caller, id);
    await this.database.prisma.packHolder.deleteMany({ where: { packId: id, userId: caller.id } });
    await this.store.removeUnheld();
  }

  /** The file of a finished pack. One that is missing, as after a restore, is made again. */
  async fileOf(caller: Identity, id: string): Promise<{ pack: Pack; path: string }> {
    let pack = await this.get(caller, id);
    if (pack.state === 'done') pack = await this.setPaused(caller, id, false);
    if (pack.state !== 'done') throw new DomainError('conflict', 'This pack is not ready yet.');
    return { pack, path: this.store.fileOf(id) };
  }

  private async holding(
    tx: Transaction,
    caller: Identity,
    id: string,
  ): Promise<{ pack: PackRow; paused: boolean }> {
    const where = { packId_userId: { packId: id.replaceAll('\0', ''), userId: caller.id } };
    const held = await tx.packHolder.findUnique({ where, include: { pack: true } });
    if (!held)
      throw new DomainError('not-found', 'You have no such pack; it may have been cancelled or expired.');
    return held;
  }

  private create(
    tx: Transaction,
    key: string,
    { plan, work, date }: Planned,
    order: Order,
  ): Promise<PackRow> {
    const tag = fingerprint(key + order.budgetBytes)
      .replace(/\W|_/g, '')
      .slice(0, 6)
      .toLowerCase();
    const month = /^\d{4}-\d\d/.exec(date)?.[0];
    return tx.pack.create({
      data: {
        key,
        title: plan.source.title,
        work,
        fileName: `${work.replace(/[^\p{L}\p{N}._-]+/gu, '_').slice(0, 100)}_pack-${tag}${month ? `_${month}` : ''}.zim`,
        order: asJson(order),
        sizeBytes: order.planned!.recipe.expected.diskBytes,
      },
    });
  }

  private revive(tx: Transaction, { id, state }: PackRow): Promise<PackRow> {
    const isLost = state === 'failed' || (state === 'done' && !existsSync(this.store.fileOf(id)));
    const again = { state: 'queued', run: { increment: 1 }, error: null };
    return tx.pack.update({ where: { id }, data: { touchedAt: new Date(), ...(isLost && again) } });
  }

  /** What is left of the caller's quota, not counting the pack `except`. Throws unless `sizeBytes` fits it. */
  private async roomFor(
    tx: Transaction,
    caller: Identity,
    sizeBytes: number,
    except?: string,
  ): Promise<number | null> {
    if (caller.admin) return null;
    const { _sum, _count } = await tx.pack.aggregate({
      where: { id: { not: except }, holders: { some: { userId: caller.id } } },
      _sum: { sizeBytes: true },
      _count: true,
    });
    if (_count >= MAX_PACKS_PER_USER) {
      throw new DomainError(
        'too-large',
        `You have ${MAX_PACKS_PER_USER} packs on the server; remove one first.`,
      );
    }
    const quota = this.settings.limits.packBytesPerUser;
    const room = Math.max(0, quota - Number(_sum.sizeBytes ?? 0));
    if (sizeBytes <= room) return room;
    throw new DomainError(
      'too-large',
      `This pack takes ${formatSize(sizeBytes)}, but only ${formatSize(room)} of your ${formatSize(quota)} on the server is free; remove a pack or choose a smaller one.`,
    );
  }

  private async checkDisk(sizeBytes: number): Promise<void> {
    if (sizeBytes + RESERVED_DISK_BYTES <= (await diskOf(this.store.folder)).freeBytes) return;
    throw new DomainError(
      'too-large',
      `The server does not have enough space for a pack of ${formatSize(sizeBytes)} now.`,
    );
  }
}
