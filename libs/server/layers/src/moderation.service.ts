import { Injectable } from '@nestjs/common';
import { noteKey } from '@postil/annotations';
import { DomainError, type Transaction } from '@postil/server/platform';
import { COMMONS } from '@postil/sync-protocol';
import { LayerChanges } from './layer-changes';
import { outranks } from './policy';
import { SidecarErasers } from './sidecar-erasers';

/** Which sidecar of which layer, and who acts on it. */
export interface Target {
  actorId: string;
  layerId: string;
  sidecar: string;
}

/** Hiding is a list beside the sidecars, since nobody but its author can write to one. */
@Injectable()
export class ModerationService {
  constructor(
    private readonly changes: LayerChanges,
    private readonly erasers: SidecarErasers,
  ) {}

  async hide(target: Target, id: string): Promise<void> {
    const annotationId = noteKey(id);
    const { layerId, sidecar } = target;
    await this.moderate(target, 'reversible', (tx) =>
      tx.hiddenAnnotation.createMany({ data: { layerId, sidecar, annotationId }, skipDuplicates: true }),
    );
  }

  restore(target: Target, id: string): Promise<void> {
    const { layerId, sidecar } = target;
    return this.moderate(target, 'reversible', async (tx) => {
      const where = { layerId, sidecar, annotationId: noteKey(id) };
      if (await tx.hiddenAnnotation.count({ where: { ...where, removed: true } }))
        throw new DomainError('gone', 'This note was removed for good.');
      await tx.hiddenAnnotation.deleteMany({ where });
    });
  }

  /** Hides a note for good. Taking its words out of the log is for the caller, or else for the next compaction. */
  async markRemoved(target: Target, id: string): Promise<void> {
    const annotationId = noteKey(id);
    const { layerId, sidecar } = target;
    await this.moderate(target, 'by rank', async (tx) => {
      const note = { layerId, sidecar, annotationId };
      await tx.hiddenAnnotation.createMany({ data: note, skipDuplicates: true });
      await tx.hiddenAnnotation.updateMany({ where: note, data: { removed: true } });
      await tx.sidecarUsage.updateMany({
        where: { layerId, sidecar },
        data: { looseRows: { increment: 1 } },
      });
    });
  }

  removeSidecar(target: Target): Promise<void> {
    return this.moderate(target, 'by rank', (tx) => this.erasers.remove(tx, target.layerId, target.sidecar));
  }

  reopenSidecar(target: Target): Promise<void> {
    const { layerId, sidecar } = target;
    return this.moderate(target, 'by rank', (tx) =>
      tx.removedSidecar.deleteMany({ where: { layerId, sidecar } }),
    );
  }

  private moderate(
    { actorId, layerId, sidecar }: Target,
    reach: 'reversible' | 'by rank',
    act: (tx: Transaction) => Promise<unknown>,
  ): Promise<void> {
    return this.changes.by(actorId, layerId, 'layer:moderate', async ({ tx }, role) => {
      const author = await tx.membership.findFirst({ where: { layerId, userId: sidecar } });
      if (!author && sidecar !== COMMONS)
        throw new DomainError('not-found', 'That person has no notes in this group.');
      if (reach === 'by rank' && author && role !== 'owner' && !outranks(role, author.role)) {
        throw new DomainError(
          'forbidden',
          "Only the owner can remove or reopen the owner's or a moderator's notes.",
        );
      }
      await act(tx);
    });
  }
}
