import { existsSync } from 'node:fs';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import type { Pin, Pins } from '@postil/api-schema';
import { LibraryService } from '@postil/server/library';
import {
  AuditLog,
  Database,
  DomainError,
  type Identity,
  RateLimits,
  type RateRule,
  readWorkNames,
} from '@postil/server/platform';
import { SwitchesService } from './switches.service';

/** Anyone can make a group, and must not be able to push the rest out of the audit log with it. */
const PINS: RateRule = {
  name: 'pin',
  allowed: 60,
  perSeconds: 3600,
  refusal: 'You have changed too many pins',
};

/** A group may stay on one edition, which no subscription then deletes. */
@Injectable()
export class PinsService implements OnModuleInit {
  constructor(
    private readonly database: Database,
    private readonly library: LibraryService,
    private readonly switches: SwitchesService,
    private readonly audit: AuditLog,
    private readonly rates: RateLimits,
  ) {}

  onModuleInit(): void {
    // What cannot be stored now is tried again after the next scan.
    this.library.scanned.register(() => this.leaveCopies().catch(() => {}));
  }

  async get(layerId: string): Promise<Pin> {
    return {
      archive: (await this.database.prisma.editionPin.findUnique({ where: { layerId } }))?.name ?? null,
    };
  }

  async ofUser(userId: string): Promise<Pins> {
    const rows = await this.database.prisma.editionPin.findMany({
      where: { layer: { memberships: { some: { userId, leftAt: null } } } },
      orderBy: { layerId: 'asc' },
    });
    return Object.fromEntries(rows.map(({ layerId, name }) => [layerId, name]));
  }

  async set(actor: Identity, layerId: string, { archive: name }: Pin): Promise<Pin> {
    const refused = await this.rates.count(PINS, actor.id);
    if (refused) throw refused;
    const { archive: before } = await this.get(layerId);
    if (name === null) await this.database.prisma.editionPin.deleteMany({ where: { layerId } });
    else await this.pin(layerId, name);
    if (name !== before)
      await this.audit.record(actor, name ? 'edition.pin' : 'edition.unpin', (name ?? before)!);
    return { archive: name };
  }

  /** A second copy is not listed and may be deleted, so its pins go to the same archive under its listed name. */
  private async leaveCopies(): Promise<void> {
    for (const [copy, name] of this.library.originals)
      await this.database.prisma.editionPin.updateMany({ where: { name: copy }, data: { name } });
  }

  private async pin(layerId: string, name: string): Promise<void> {
    const { summary, location } = await this.switches.edition(name);
    const { work, kind } = await this.database.prisma.layer.findUniqueOrThrow({ where: { id: layerId } });
    if (kind !== 'group') throw new DomainError('invalid', 'Only a group can pin an edition.');
    if (!(await readWorkNames(this.database.prisma)).same(summary.work, work))
      throw new DomainError('invalid', `${name} is not an edition of ${work}.`);
    const isPlaced = await this.database.prisma.placedArchive.count({ where: { name } });
    await this.database.prisma.$transaction(async (tx) => {
      // Waits for a deletion that is under way.
      const locked = await tx.$executeRaw`SELECT FROM placed_archives WHERE name = ${name} FOR SHARE`;
      if (isPlaced && !locked && !existsSync(location))
        throw new DomainError('gone', `${name} has just been deleted.`);
      await tx.editionPin.upsert({ where: { layerId }, create: { layerId, name }, update: { name } });
    });
  }
}
