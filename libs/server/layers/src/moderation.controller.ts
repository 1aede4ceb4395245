import { Controller, Delete, HttpCode, Param, Post, Put } from '@nestjs/common';
import { Allow, Caller, type Identity } from '@postil/server/platform';
import { ModerationService } from './moderation.service';

@Controller('api/layers/:id')
export class ModerationController {
  constructor(private readonly moderation: ModerationService) {}

  @Put('hidden/:sidecar/:annotationId')
  @Allow('layer:moderate')
  @HttpCode(204)
  hide(
    @Caller() caller: Identity,
    @Param('id') layerId: string,
    @Param('sidecar') sidecar: string,
    @Param('annotationId') annotationId: string,
  ): Promise<void> {
    return this.moderation.hide({ actorId: caller.id, layerId, sidecar }, annotationId);
  }

  @Delete('hidden/:sidecar/:annotationId')
  @Allow('layer:moderate')
  @HttpCode(204)
  restore(
    @Caller() caller: Identity,
    @Param('id') layerId: string,
    @Param('sidecar') sidecar: string,
    @Param('annotationId') annotationId: string,
  ): Promise<void> {
    return this.moderation.restore({ actorId: caller.id, layerId, sidecar }, annotationId);
  }

  @Delete('sidecars/:sidecar')
  @Allow('layer:moderate')
  @HttpCode(204)
  removeSidecar(
    @Caller() caller: Identity,
    @Param('id') layerId: string,
    @Param('sidecar') sidecar: string,
  ): Promise<void> {
    return this.moderation.removeSidecar({ actorId: caller.id, layerId, sidecar });
  }

  @Post('sidecars/:sidecar/reopen')
  @Allow('layer:moderate')
  @HttpCode(204)
  reopenSidecar(
    @Caller() caller: Identity,
    @Param('id') layerId: string,
    @Param('sidecar') sidecar: string,
  ): Promise<void> {
    return this.moderation.reopenSidecar({ actorId: caller.id, layerId, sidecar });
  }
}
