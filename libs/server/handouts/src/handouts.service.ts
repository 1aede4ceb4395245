import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import {
  type ArchiveSummary,
  type Handout,
  type HandoutList,
  type HandoutQuery,
  MAX_HANDOUT_BYTES,
  type SavedHandout,
} from '@postil/api-schema';
import type { Requester } from '@postil/heavy-work';
import { ClassChanges, ClassCopiers, type CopiedWork, lockClass } from '@postil/server/classes';
import { createChild, LayerAccess, LayerChanges, refusal, SidecarErasers } from '@postil/server/layers';
import { LibraryService, wrapPool } from '@postil/server/library';
import {
  Database,
  DomainError,
  type Identity,
  type Prisma,
  Spool,
  type Transaction,
  type Upload,
} from '@postil/server/platform';
import { followHandout } from './follow-handout';
import { readableBy } from './handout-access';
import { newWork, summaryOf } from './handout-archives';
import { HandoutFiles, noSuchHandout } from './handout-files';

/** A file on its way in. */
export interface Delivery extends HandoutQuery {
  caller: Identity;
  requester: Requester;
  upload: Upload;
}

const MOST_IN_GROUP = 100;
const MOST_LEFT_OUT = 20;
const WRAP_MS = 120_000;

const attach = (tx: Transaction, handoutId: string, id: string): Promise<unknown> =>
  tx.handoutFile.update({ where: { id }, data: { handoutId } });

/** Each handout has a layer of its own: one of a class's layers, or a child of a group's. */
@Injectable()
export class HandoutsService implements OnModuleDestroy {
  private readonly pool = wrapPool({ atOnce: 2, timeMs: WRAP_MS });

  constructor(
    private readonly database: Database,
    private readonly files: HandoutFiles,
    private readonly access: LayerAccess,
    private readonly layers: LayerChanges,
    private readonly classes: ClassChanges,
    private readonly erasers: SidecarErasers,
    private readonly library: LibraryService,
    private readonly spool: Spool,
    copiers: ClassCopiers,
  ) {
    copiers.register((...given) => this.copyAll(...given));
  }

  onModuleDestroy(): void {
    this.pool.close();
  }

  async list({ id }: Identity): Promise<HandoutList> {
    return {
      handouts: await this.find(id),
      usedBytes: await this.files.usedBytes(id),
      quotaBytes: this.files.quotaBytes,
    };
  }

  async get(userId: string, id: string): Promise<Handout> {
    const [handout] = await this.find(userId, { id });
    if (!handout) throw noSuchHandout();
    return handout;
  }

  /** An admin may arrange a class from outside it, but could not then read or correct its handout. */
  async addToClass(classId: string, delivery: Delivery): Promise<SavedHandout> {
    const { caller } = delivery;
    const work = newWork();
    return this.save(delivery, { work }, (fileId) => this.placeInClass(caller, classId, work, fileId));
  }

  /** A layer that takes its members from a class or a group passes the handout on to that. */
  async addToGroup(layerId: string, delivery: Delivery): Promise<SavedHandout> {
    const layer = await this.database.prisma.layer.findUnique({
      where: { id: layerId },
      include: { class: true },
    });
    if (layer?.class?.groupId)
      throw new DomainError(
        'conflict',
        'A small group has no handouts of its own, so add the file to its class.',
      );
    if (layer?.class) return this.addToClass(layer.class.classId, delivery);
    if (layer?.kind === 'private')
      throw new DomainError('forbidden', 'Private notes cannot be shared, so make a group instead.');
    const [parentId, work] = [layer?.parentId ?? layerId, newWork()];
    return this.save(delivery, { work }, (fileId) =>
      this.layers.by(delivery.caller.id, parentId, 'layer:moderate', async ({ tx }) => {
        if ((await tx.layer.count({ where: { parentId } })) >= MOST_IN_GROUP)
          throw new DomainError('conflict', 'A group can have at most 100 handouts.');
        const id = await createChild(tx, parentId, work);
        await tx.handout.create({ data: { id, work } });
        await attach(tx, id, fileId);
        return id;
      }),
    );
  }

  /** The work and the layer stay, so the notes follow. The file before is not kept: it may be one that nobody should see. */
  async correct(id: string, delivery: Delivery): Promise<SavedHandout> {
    const { caller } = delivery;
    const before = await this.get(caller.id, id);
    return this.save(delivery, { work: before.archive.work, replaces: before }, (fileId, summary) =>
      this.change(caller, before, summary, async (tx) => {
        const { count } = await tx.handout.updateMany({ where: { id }, data: { edition: { increment: 1 } } });
        if (count === 0) throw noSuchHandout();
        await tx.handoutFile.deleteMany({ where: { handoutId: id } });
        await attach(tx, id, fileId);
      }).then(() => id),
    );
  }

  /** Notes are their authors', so a layer that was written in stays. */
  async remove(caller: Identity, id: string): Promise<void> {
    await this.change(caller, await this.get(caller.id, id), undefined, async (tx) => {
      await tx.handout.deleteMany({ where: { id } });
      if (
        (await tx.layer.count({
          where: { id, NOT: { log: { usage: { some: {} } } }, children: { none: {} } },
        })) > 0
      )
        await this.erasers.deleteLayer(tx, id);
    });
  }

  /** Each copy is a work of its own, so that next year's class reads nothing of this year's. */
  private async copyAll(caller: Identity, fromId: string, toId: string): Promise<CopiedWork[]> {
    const handouts = await this.find(caller.id, { layer: { class: { classId: fromId } } });
    const copied: CopiedWork[] = [];
    for (const { archive, fileName } of handouts.reverse()) {
      const work = newWork();
      await this.spool.use(async (path) => {
        const made = await this.library
          .for(caller.id)
          .use(archive.work, ({ location }) =>
            this.pool.run({ id: caller.id }, 'copyAs', [location, path, work]),
          );
        await this.files.store(
          { path, fileName, uploaderId: caller.id, summary: { ...made, name: work } },
          (fileId) => this.placeInClass(caller, toId, work, fileId),
        );
        copied.push({ from: archive.work, work, archiveId: made.id });
      });
    }
    return copied;
  }

  private placeInClass(caller: Identity, classId: string, work: string, fileId: string): Promise<string> {
    return this.classes.by(
      caller,
      classId,
      async (change) => {
        const { tx } = change;
        await change.coverWorks([work], caller.id);
        const { layerId: id } = await tx.classLayer.findFirstOrThrow({
          where: { classId, groupId: null, layer: { work } },
        });
        await tx.handout.create({ data: { id, work } });
        await attach(tx, id, fileId);
        return id;
      },
      'class:teach',
    );
  }

  /** Changes a handout, and its class's assignments with it. With no `next`, the handout is gone. */
  private change(
    caller: Identity,
    { id, classId, archive }: Handout,
    next: ArchiveSummary | undefined,
    work: (tx: Transaction) => Promise<void>,
  ): Promise<void> {
    return this.layers.inBatch(async (batch) => {
      const { tx } = batch;
      if (classId) await lockClass(tx, classId);
      const changed = await batch.change(id, async () => {
        await this.access.require(caller.id, id, 'layer:moderate', tx);
        await work(tx);
      });
      if (!changed) throw noSuchHandout();
      if (classId) await followHandout(tx, classId, archive, next);
    });
  }

  private async save(
    { caller, requester, upload, file, title }: Delivery,
    { work, replaces }: { work: string; replaces?: Handout },
    place: (fileId: string, summary: ArchiveSummary) => Promise<string>,
  ): Promise<SavedHandout> {
    const path = `${upload.path}.zim`;
    const options = { work, title, maxBytes: MAX_HANDOUT_BYTES };
    const wrapped = await this.pool.run(requester, 'wrapUpload', [upload.path, file, path, options]);
    const summary = { ...wrapped.summary, name: work };
    // The same file again, as after a reply that was lost, is no new edition.
    const id =
      summary.id === replaces?.archive.id
        ? replaces.id
        : await this.files.store(
            { path, fileName: file, uploaderId: caller.id, summary, replaces: replaces?.id },
            (fileId) => place(fileId, summary),
          );
    return {
      ...(await this.get(caller.id, id)),
      leftOut: wrapped.leftOut.slice(0, MOST_LEFT_OUT).map((each) => each.slice(0, 200)),
    };
  }

  private async find(userId: string, where: Prisma.HandoutWhereInput = {}): Promise<Handout[]> {
    const rows = await this.database.prisma.handout.findMany({
      where: { AND: [where, readableBy(userId)] },
      include: { file: true, layer: { include: { class: true, memberships: { where: { userId } } } } },
      orderBy: [{ createdAt: 'desc' }, { id: 'asc' }],
    });
    return rows.flatMap(({ id, edition, file, layer }) =>
      file
        ? {
            id,
            classId: layer.class?.classId,
            groupId: layer.parentId ?? undefined,
            owner: layer.title,
            edition,
            fileName: file.fileName,
            addedAt: file.createdAt.toISOString(),
            mayChange: !refusal(layer.memberships[0]?.role, 'layer:moderate'),
            archive: summaryOf(file),
          }
        : [],
    );
  }
}
