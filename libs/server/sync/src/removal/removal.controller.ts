import { Controller, Delete, HttpCode, Param } from '@nestjs/common';
import { ModerationService } from '@postil/server/layers';
import { Allow, AuditLog, Caller, DomainError, type Identity } from '@postil/server/platform';
import { Compactor } from '../compaction/compactor';
import { Projector } from '../note-index/projector';

@Controller('api/layers/:id')
export class RemovalController {
  constructor(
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
    await this.moderation.markRemoved({ actorId: caller.id, layerId, sidecar }, annotationId);
    await this.audit.record(caller, 'note.remove', `${layerId}/${sidecar}/${annotationId}`);
    if (!(await this.compactor.compactNow(layerId, sidecar)))
      throw new DomainError(
        'unavailable',
        'The note is hidden, but its words could not be erased yet. Try again.',
      );
    await this.projector.read(layerId, () => Promise.resolve(true));
  }
}
