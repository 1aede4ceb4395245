import { randomBytes } from 'node:crypto';
import { rm, utimes, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import type { ArchiveSummary } from '@postil/api-schema';
import { listTexts } from '@postil/documents/node';
import {
  type LibraryArchive,
  LibraryService,
  NO_METADATA,
  type RestrictedArchives,
} from '@postil/server/library';
import { AccessEvents, Database, Jobs, Log, type Prisma, Spool } from '@postil/server/platform';
import type { Archive } from '@postil/zim';
import { ArchivePool, openArchive } from '@postil/zim/node';
import { readableBy } from './handout-access';
import { HandoutFiles } from './handout-files';

type FileRow = Prisma.HandoutFileGetPayload<object>;

const SWEEP_MS = 5 * 60_000;

export const newWork = (): string => `handout_${randomBytes(8).toString('hex')}`;
const isHandoutsWork = (name: string): boolean => /^handout_[\da-f]{16}$/.test(name);

export const summaryOf = ({ summary, handoutId }: FileRow): ArchiveSummary => ({
  ...(summary as ArchiveSummary),
  handoutId: handoutId!,
});

/** Opens handouts for their members, from a copy on this machine's disk. Who is a member is asked anew each time. */
@Injectable()
export class HandoutArchives implements RestrictedArchives, OnModuleInit, OnApplicationShutdown {
  private readonly copies = new ArchivePool<LibraryArchive>({
    max: 200,
    maxBytes: 2e9,
    onDrop: ({ location }) => rm(location, { force: true }),
  });
  private folder?: Promise<string>;
  private copyCount = 0;

  constructor(
    private readonly library: LibraryService,
    private readonly database: Database,
    private readonly files: HandoutFiles,
    private readonly spool: Spool,
    private readonly events: AccessEvents,
    private readonly jobs: Jobs,
    private readonly log: Log,
  ) {
    library.restricted = this;
  }

  onModuleInit(): void {
    const failed = (err: unknown): void => this.log.debug({ err }, 'Handouts could not be swept');
    // It finds what was made before a restart, or by work that was under way when its handout went.
    this.jobs.repeat('sweep handouts', SWEEP_MS, () =>
      Promise.all([this.dropCopies(), this.dropWords(), this.files.removeAbandoned()]),
    );
    this.jobs.repeat('mark the folder of handouts as in use', SWEEP_MS, async () =>
      this.folder?.then((folder) => utimes(folder, new Date(), new Date())),
    );
    this.events.subscribe(({ type }) => {
      if (type === 'tokens-revoked') return;
      this.dropCopies()
        .then((count) => (count > 0 || type === 'restored' ? this.dropWords() : undefined))
        .catch(failed);
    });
  }

  async onApplicationShutdown(): Promise<void> {
    await this.copies.close();
    await this.folder?.then((folder) => rm(folder, { recursive: true, force: true })).catch(() => {});
  }

  async list(userId: string): Promise<ArchiveSummary[]> {
    const where = { handout: readableBy(userId) };
    return (await this.database.prisma.handoutFile.findMany({ where, orderBy: { createdAt: 'asc' } })).map(
      summaryOf,
    );
  }

  /** By its name, which is its work, or by its UUID. */
  find(key: string, userId: string): Promise<LibraryArchive | undefined> {
    const OR = [{ handout: { work: key } }, { summary: { path: ['id'], equals: key } }];
    return this.open({ handout: readableBy(userId), OR });
  }

  findForJob(archiveId: string): Promise<LibraryArchive | undefined> {
    return this.open({ handoutId: { not: null }, summary: { path: ['id'], equals: archiveId } });
  }

  async orphansAmong<Made extends { archiveId: string }>(made: Made[]): Promise<Made[]> {
    if (made.length === 0) return [];
    const rows = await this.database.prisma.$queryRaw<{ id: string }[]>`
      SELECT summary->>'id' AS id FROM handout_files WHERE handout_id IS NOT NULL`;
    const present = new Set(rows.map(({ id }) => id));
    return made.filter(({ archiveId }) => !present.has(archiveId));
  }

  private async open(where: Prisma.HandoutFileWhereInput): Promise<LibraryArchive | undefined> {
    const row = await this.database.prisma.handoutFile.findFirst({ where });
    if (!row) return undefined;
    const location = join(await this.makeFolder(), `handout-${++this.copyCount}.zim`);
    return this.copies.get(row.id, {
      open: () => this.copy(row, location),
      prepare: (archive) => ({
        archive,
        location,
        summary: summaryOf(row),
        metadata: NO_METADATA,
        version: row.id,
      }),
      bytes: row.size,
    });
  }

  private makeFolder(): Promise<string> {
    this.folder ??= this.spool.makeFolder('handouts');
    return this.folder.catch((error: unknown) => {
      this.folder = undefined;
      throw error;
    });
  }

  private async copy(row: FileRow, location: string): Promise<Archive> {
    try {
      await writeFile(location, this.files.read(row.id, row.size));
      return await openArchive(location, { cache: this.library.cache });
    } catch (error) {
      await rm(location, { force: true });
      throw error;
    }
  }

  /** What was removed or corrected must not stay on the disk. Resolves to how many went. */
  private async dropCopies(): Promise<number> {
    const ids = this.copies.keys();
    if (ids.length === 0) return 0;
    const kept = await this.database.prisma.handoutFile.findMany({
      where: { id: { in: ids } },
      select: { id: true },
    });
    return ids.filter((id) => !kept.some((row) => row.id === id) && this.copies.drop(id)).length;
  }

  /** Nor must the text and the search index that were made from it. */
  private async dropWords(): Promise<void> {
    const texts = (await listTexts()).filter(({ name }) => isHandoutsWork(name));
    for (const text of await this.orphansAmong(texts)) await text.remove();
    await this.library.withdrawn.run();
  }
}
