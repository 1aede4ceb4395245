import { Readable } from 'node:stream';
import { Body, Controller, Get, HttpCode, Param, Post, Query, Res } from '@nestjs/common';
import { ExportQuery, FormatQuery, ImportQuery, ImportReport } from '@postil/api-schema';
import type { Requester } from '@postil/heavy-work';
import {
  Allow,
  attachment,
  FileBody,
  RequestedBy,
  Returns,
  sendStream,
  type Upload,
} from '@postil/server/platform';
import { FORMATS, MAX_FILE_BYTES } from '@postil/sidecar-files';
import type { FastifyReply } from 'fastify';
import { ExportsService, type FileSender } from './exports.service';
import { ImportsService } from './imports.service';
import { Works } from './works';

const sendTo =
  (reply: FastifyReply): FileSender =>
  ({ name, format, content }) => {
    const { extension, mimeType } = FORMATS[format];
    const fileName = `${name.replace(/[^\p{L}\p{M}\p{N}._-]+/gu, '_')}.${extension}`;
    reply.header('content-type', mimeType).header('content-disposition', attachment(fileName));
    return sendStream(reply, Readable.from(content, { objectMode: false }));
  };

/** The layer is named in the query, so the services check the caller's place in it. */
@Controller('api')
export class FilesController {
  constructor(
    private readonly works: Works,
    private readonly exports: ExportsService,
    private readonly imports: ImportsService,
  ) {}

  @Get('annotations/:zimId/export')
  @Allow('user', { tokens: 'read' })
  async exportLayer(
    @RequestedBy() requester: Requester,
    @Param('zimId') zimId: string,
    @Query({ schema: ExportQuery }) query: ExportQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const work = await this.works.find(requester.userId, zimId);
    await this.exports.ofLayer(requester, work, query, sendTo(reply));
  }

  @Post('annotations/:zimId/import')
  @Allow('user', { tokens: 'write' })
  @FileBody(MAX_FILE_BYTES)
  @HttpCode(200)
  @Returns(ImportReport)
  async importFile(
    @RequestedBy() requester: Requester,
    @Param('zimId') zimId: string,
    @Query({ schema: ImportQuery }) query: ImportQuery,
    @Body() { path }: Upload,
  ): Promise<ImportReport> {
    const { work, archivePath } = await this.works.find(requester.userId, zimId);
    return this.imports.import(requester, {
      work,
      archivePath,
      layerId: query.layer,
      path,
    });
  }

  @Get('account/export')
  @Allow('user')
  async exportAccount(
    @RequestedBy() requester: Requester,
    @Query({ schema: FormatQuery }) query: FormatQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    await this.exports.ofAccount(requester, query, sendTo(reply));
  }
}
