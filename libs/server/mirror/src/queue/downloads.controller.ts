import { Body, Controller, Delete, Get, HttpCode, Param, Patch, Post, Put, Query } from '@nestjs/common';
import {
  Download,
  DownloadQueue,
  MAX_LIST_BYTES,
  MAX_UPLOAD_PART_BYTES,
  NewDownloads,
  NewUpload,
  Preview,
  PreviewQuery,
  PriorityChange,
  Queued,
  UploadQuery,
} from '@postil/api-schema';
import { Allow, BytesBody, Caller, type Identity, Returns } from '@postil/server/platform';
import { draftOf, toDownload } from './download-rows';
import { DownloadsService } from './downloads.service';
import { PreviewService } from './preview.service';
import { UndatedLinks } from './undated-links';
import { UploadsService } from './uploads.service';

@Controller('api/admin')
export class DownloadsController {
  constructor(
    private readonly downloads: DownloadsService,
    private readonly previews: PreviewService,
    private readonly links: UndatedLinks,
    private readonly uploads: UploadsService,
  ) {}

  @Get('downloads')
  @Allow('admin')
  @Returns(DownloadQueue)
  list(): Promise<DownloadQueue> {
    return this.downloads.list();
  }

  @Post('downloads')
  @Allow('admin')
  @Returns(Queued, 201)
  async add(@Caller() caller: Identity, @Body({ schema: NewDownloads }) body: NewDownloads): Promise<Queued> {
    return this.downloads.add(caller, (await this.links.dateAll(body.items)).map(draftOf), body.priority);
  }

  /** The body is a list of names and addresses, or a Kiwix library.xml. */
  @Post('downloads/preview')
  @Allow('admin')
  @HttpCode(200)
  @BytesBody(MAX_LIST_BYTES)
  @Returns(Preview)
  preview(@Body() bytes: Buffer, @Query({ schema: PreviewQuery }) query: PreviewQuery): Promise<Preview> {
    return this.previews.preview(bytes, query);
  }

  @Get('downloads/:id')
  @Allow('admin')
  @Returns(Download)
  async get(@Param('id') id: string): Promise<Download> {
    return toDownload(await this.downloads.row(id));
  }

  @Patch('downloads/:id')
  @Allow('admin')
  @Returns(Download)
  prioritise(
    @Caller() caller: Identity,
    @Param('id') id: string,
    @Body({ schema: PriorityChange }) body: PriorityChange,
  ): Promise<Download> {
    return this.downloads.prioritise(caller, id, body.priority);
  }

  @Post('downloads/:id/pause')
  @Allow('admin')
  @HttpCode(200)
  @Returns(Download)
  pause(@Caller() caller: Identity, @Param('id') id: string): Promise<Download> {
    return this.downloads.pause(caller, id);
  }

  @Post('downloads/:id/resume')
  @Allow('admin')
  @HttpCode(200)
  @Returns(Download)
  resume(@Caller() caller: Identity, @Param('id') id: string): Promise<Download> {
    return this.downloads.resume(caller, id);
  }

  @Delete('downloads/:id')
  @Allow('admin')
  @HttpCode(204)
  remove(@Caller() caller: Identity, @Param('id') id: string): Promise<void> {
    return this.downloads.remove(caller, id);
  }

  @Post('uploads')
  @Allow('admin')
  @Returns(Download, 201)
  beginUpload(@Caller() caller: Identity, @Body({ schema: NewUpload }) body: NewUpload): Promise<Download> {
    return this.uploads.begin(caller, body);
  }

  @Put('uploads/:id')
  @Allow('admin')
  @BytesBody(MAX_UPLOAD_PART_BYTES)
  @Returns(Download)
  uploadPart(
    @Param('id') id: string,
    @Query({ schema: UploadQuery }) { offset }: UploadQuery,
    @Body() bytes: Buffer,
  ): Promise<Download> {
    return this.uploads.receive(id, offset, bytes);
  }
}
