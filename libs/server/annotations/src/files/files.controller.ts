import { Readable } from 'node:stream';
import { Body, Controller, Get, HttpCode, Param, Post, Query, Res } from '@nestjs/common';
import { ExportQuery, FormatQuery, ImportQuery, ImportReport } from '@postil/api-schema';
import { Allow, attachment, BytesBody, Caller, type Identity, Returns } from '@postil/server/platform';
import { FORMATS, MAX_FILE_BYTES } from '@postil/sidecar-files';
import type { FastifyReply } from 'fastify';
import { type ExportedFile, ExportsService } from './exports.service';
import { ImportsService } from './imports.service';
import { Works } from './works';

function send(reply: FastifyReply, { name, format, content }: ExportedFile): FastifyReply {
  const { extension, mimeType } = FORMATS[format];
  const fileName = `${name.replace(/[^\p{L}\p{M}\p{N}._-]+/gu, '_')}.${extension}`;
  return reply
    .header('content-type', mimeType)
    .header('content-disposition', attachment(fileName))
    .send(Readable.from(content, { objectMode: false }));
}

/** The layer is named in the query, so the services check the caller's place in it. */
@Controller('api')
export class FilesController {
  constructor(
    private readonly works: Works,
    private readonly exports: ExportsService,
    private readonly imports: ImportsService,
  ) {}

  @Get('annotations/:zimId/export')
  @Allow('user')
  async exportLayer(
    @Caller() caller: Identity,
    @Param('zimId') zimId: string,
    @Query({ schema: ExportQuery }) query: ExportQuery,
    @Res() reply: FastifyReply,
  ): Promise<unknown> {
    const { work } = await this.works.find(zimId);
    return send(reply, await this.exports.ofLayer(caller.id, work, query));
  }

  @Post('annotations/:zimId/import')
  @Allow('user')
  @BytesBody(MAX_FILE_BYTES)
  @HttpCode(200)
  @Returns(ImportReport)
  async importFile(
    @Caller() caller: Identity,
    @Param('zimId') zimId: string,
    @Query({ schema: ImportQuery }) query: ImportQuery,
    @Body() bytes: Buffer,
  ): Promise<ImportReport> {
    return this.imports.import({
      ...(await this.works.find(zimId)),
      userId: caller.id,
      layerId: query.layer,
      bytes,
    });
  }

  @Get('account/export')
  @Allow('user')
  async exportAccount(
    @Caller() caller: Identity,
    @Query({ schema: FormatQuery }) query: FormatQuery,
    @Res() reply: FastifyReply,
  ): Promise<unknown> {
    return send(reply, await this.exports.ofAccount(caller, query.format));
  }
}
