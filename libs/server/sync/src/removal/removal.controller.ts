import { Controller, Delete, HttpCode, Param } from '@nestjs/common';
import { type AnnotationRef, noteKey } from '@postil/annotations';
import { ModerationService } from '@postil/server/layers';
import { Allow, AuditLog, Caller, Database, DomainError, type Identity } from '@postil/server/platform';
import { Compactor } from '../compaction/compactor';
import { Projector } from '../note-index/projector';

@Controller('api/layers/:id')
export class RemovalController {
  constructor(
    private readonly database: Database,
    private readonly moderation: ModerationService,
    private readonly compactor: Compactor,
    private readonly projector: Projector,
    private readonly audit: AuditLog,
  ) {}

  /** It answers once the note's words have left the log and the index. */
  @Delete('sidecars/:sidecar/notes/:annotationId')
  @Allow('layer:moderate')
  @HttpCode(204)
  async removeNote(
    @Caller() caller: Identity,
    @Param('id') layerId: string,
    @Param('sidecar') sidecar: string,
    @Param('annotationId') annotationId: string,
  ): Promise<void> {
    const target = { actorId: caller.id, layerId, sidecar };
    const copies = await this.sparesOf(layerId, sidecar, annotationId);
    await this.moderation.markRemoved(target, annotationId);
    await this.audit.record(caller, 'note.remove', `${layerId}/${sidecar}/${annotationId}`);
    for (const copy of copies) {
      const holder = { ...target, sidecar: copy.sidecar };
      await this.moderation.markRemoved(holder, copy.id).catch((error: unknown) => {
        if (!(error instanceof DomainError && error.kind === 'forbidden')) throw error;
        // Whoever imported it outranks the caller.
        return this.moderation.hide(holder, copy.id);
      });
    }
    for (const name of new Set([sidecar, ...copies.map((copy) => copy.sidecar)]))
      if (!(await this.compactor.compactNow(layerId, name)))
        throw new DomainError(
          'unavailable',
          'The note is hidden, but its words could not be erased yet. Try again.',
        );
    await this.projector.read(layerId, () => Promise.resolve(true));
  }

  /** The imported copies that a note stands for. They have its words, and would be shown once it is gone. */
  private sparesOf(layerId: string, sidecar: string, id: string): Promise<AnnotationRef[]> {
    return this.projector.read(layerId, async ({ schema }) => {
      const { rows } = await this.database.pool.query<AnnotationRef>(
        `SELECT sidecar, id FROM ${schema}.notes
         WHERE (layer_id, keeper_sidecar, keeper_id) = ($1, $2, $3) AND spare`,
        [layerId, sidecar, noteKey(id)],
      );
      return rows;
    });
  }
}
