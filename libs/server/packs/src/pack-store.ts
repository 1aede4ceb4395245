import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { Injectable } from '@nestjs/common';
import type { Pack, PackProfile } from '@postil/api-schema';
import { Database, type Prisma, Settings, type Transaction } from '@postil/server/platform';
import type { PackOrder } from './running/pack-runner';

/** Any number that no other advisory lock uses. */
const PACKS_LOCK = 0x7061636b;

export type PackRow = Prisma.PackGetPayload<object>;

/** What a row's `order` holds. */
export interface Order extends Omit<PackOrder, 'output'> {
  budgetBytes: number;
  profile: PackProfile;
  /** The budget shaped this pack, so a request with another budget is not equal to it. */
  cut: boolean;
  /** The quota that was left to whoever asked. An estimate may be wrong, and the pack stops here if it was. */
  maxBytes: number | null;
}

export const orderOf = (row: PackRow): Order => row.order as unknown as Order;
export const asJson = (value: object): Prisma.InputJsonObject => value as Prisma.InputJsonObject;

/** A job reports nothing until its source has answered, which on a bad line takes long. */
const JUST_STARTED: Pack['progress'] = {
  phase: 'planning',
  fraction: 0,
  articles: 0,
  expectedArticles: 0,
  diskBytes: 0,
  fetchedBytes: 0,
};

/** A pack as one of its holders sees it. The others may keep it running while this one has paused. */
export function describePack(row: PackRow, paused: boolean): Pack {
  const { id, title, work, fileName, error } = row;
  const { budgetBytes, profile } = orderOf(row);
  const state = row.state as Pack['state'];
  return {
    id,
    state: paused && (state === 'queued' || state === 'running') ? 'paused' : state,
    title,
    work,
    fileName,
    budgetBytes,
    profile,
    progress: (row.progress as Pack['progress']) ?? (state === 'running' ? JUST_STARTED : null),
    error,
    result: row.result as Pack['result'],
    createdAt: row.createdAt.toISOString(),
  };
}

/** The packs' rows and files. */
@Injectable()
export class PackStore {
  readonly folder: string;

  constructor(
    settings: Settings,
    private readonly database: Database,
  ) {
    this.folder = join(settings.dataDir, 'packs');
  }

  fileOf(id: string): string {
    return join(this.folder, `${id}.zim`);
  }

  /** One at a time across the cluster, so that quotas hold and nobody joins a pack as it is removed. */
  exclusively<Result>(work: (tx: Transaction) => Promise<Result>): Promise<Result> {
    return this.database.prisma.$transaction(async (tx) => {
      await tx.$executeRaw`SELECT pg_advisory_xact_lock(${PACKS_LOCK})`;
      return work(tx);
    });
  }

  /** Removes the packs that nobody holds, but for those that a worker has yet to let go of. */
  async removeUnheld(): Promise<void> {
    // Listed first, so that the files of a pack that is made meanwhile are not taken for strays.
    const names = await readdir(this.folder).catch(() => []);
    const rows = await this.exclusively(async (tx) => {
      await tx.pack.deleteMany({ where: { holders: { none: {} }, state: { not: 'running' } } });
      return tx.pack.findMany({ select: { id: true } });
    });
    const ids = new Set(rows.map(({ id }) => id));
    for (const name of names) {
      const id = /^([0-9a-f-]{36})\.zim(\.part)?$/.exec(name)?.[1];
      if (id && !ids.has(id)) await rm(join(this.folder, name), { recursive: true, force: true });
    }
  }
}
