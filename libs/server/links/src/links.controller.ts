import { Controller, Get, Param, Query } from '@nestjs/common';
import { Backlinks, BacklinksQuery } from '@postil/api-schema';
import type { Requester } from '@postil/heavy-work';
import { Allow, RequestedBy, Returns } from '@postil/server/platform';
import { LinksService } from './links.service';

@Controller('api/library')
export class LinksController {
  constructor(private readonly links: LinksService) {}

  @Get(':archive/backlinks')
  @Allow('reader')
  @Returns(Backlinks)
  backlinks(
    @RequestedBy() requester: Requester,
    @Param('archive') key: string,
    @Query({ schema: BacklinksQuery }) { path }: BacklinksQuery,
  ): Promise<Backlinks> {
    return this.links.backlinks(requester, key, path);
  }
}
