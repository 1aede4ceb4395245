import { subtle } from 'node:crypto';
import { Body, Controller, Get, Headers, HttpCode, Param, Put, Req, Res } from '@nestjs/common';
import { sendBytes } from '@postil/server/library';
import { Allow, BytesBody, Caller, DomainError, type Identity } from '@postil/server/platform';
import { audioType, MAX_CLIP_BYTES } from '@postil/sidecar-files';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { ClipsService } from './clips.service';

@Controller('api/layers/:id/clips/:hash')
export class ClipsController {
  constructor(private readonly clips: ClipsService) {}

  @Put()
  @Allow('layer:write')
  @BytesBody(MAX_CLIP_BYTES)
  @HttpCode(204)
  async upload(
    @Caller() caller: Identity,
    @Param('id') layerId: string,
    @Param('hash') hash: string,
    @Headers('content-type') contentType: string | undefined,
    @Body() bytes: Buffer<ArrayBuffer>,
  ): Promise<void> {
    const mimeType = audioType(contentType ?? '');
    if (!mimeType) throw new DomainError('unsupported', 'A voice note must be an audio file.');
    if (bytes.length === 0) throw new DomainError('invalid', 'The recording is empty.');
    if (Buffer.from(await subtle.digest('SHA-256', bytes)).toString('hex') !== hash)
      throw new DomainError('invalid', 'The recording does not match the SHA-256 in its address.');
    await this.clips.save(caller.id, layerId, [{ hash, mimeType, bytes }]);
  }

  @Get()
  @Allow('layer:read')
  async download(
    @Param('id') layerId: string,
    @Param('hash') hash: string,
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const clip = await this.clips.find(layerId, hash);
    if (!clip) throw new DomainError('not-found', 'This recording has not reached the server.');
    // The bytes are whatever a member sent. With the platform's nosniff, they can only be played or saved.
    reply.headers({
      'content-type': clip.mimeType,
      'content-disposition': 'attachment',
      'content-security-policy': "default-src 'none'; sandbox",
    });
    sendBytes(request, reply, {
      size: clip.size,
      etag: `"${hash}"`,
      read: (start, end) => this.clips.read(layerId, hash, start, end),
    });
  }
}
