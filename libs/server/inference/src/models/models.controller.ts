import { createReadStream } from 'node:fs';
import { Controller, Get, Param, Req, Res } from '@nestjs/common';
import { Manifest } from '@postil/models';
import { ModelStore } from '@postil/models/node';
import { sendBytes } from '@postil/server/library';
import { Allow, DomainError, Returns } from '@postil/server/platform';
import type { FastifyReply, FastifyRequest } from 'fastify';

/** The school's mirror of models, for readers' devices and for other servers. */
@Controller('api/inference/models')
export class ModelsController {
  constructor(private readonly store: ModelStore) {}

  @Get()
  @Allow('reader')
  @Returns(Manifest)
  async manifest(): Promise<Manifest> {
    const models = (await this.store.list()).map(async (model) => {
      const { id, title, kind, quantisation, sizeBytes } = model;
      return {
        id,
        title,
        kind,
        quantisation,
        sizeBytes,
        url: `models/${id}/file`,
        sha256: await this.store.sha256(model),
      };
    });
    return { models: await Promise.all(models) };
  }

  @Get(':model/file')
  @Allow('reader')
  async file(
    @Param('model') id: string,
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const model = await this.store.find(id);
    if (!model) throw new DomainError('not-found', 'This server has no such model.');
    sendBytes(request, reply.type('application/octet-stream'), {
      size: model.sizeBytes,
      etag: `"${model.version}"`,
      read: (start, end) => createReadStream(model.file, { start, end: end - 1 }),
    });
  }
}
