import { Controller, Get, Param, Query } from '@nestjs/common';
import { Backlinks, BacklinksQuery } from '@postil/api-schema';
import { Allow, Returns } from '@postil/server/platform';
import { LinksService } from './links.service';

@Controller('api/library')
export class LinksController {
  constructor(private readonly links: LinksService) {}

  @Get(':archive/backlinks')
  @Allow('reader')
  @Returns(Backlinks)
  backlinks(
    @Param('archive') key: string,
    @Query({ schema: BacklinksQuery }) { path }: BacklinksQuery,
  ): Promise<Backlinks> {
    return this.links.backlinks(key, path);
  }
}
