import { Body, Controller, Get, Patch } from '@nestjs/common';
import {
  MirrorSettings,
  MirrorSettingsChange,
  Overview,
  WatchedFolders as Listing,
} from '@postil/api-schema';
import { Allow, Caller, type Identity, Returns } from '@postil/server/platform';
import { MirrorSettingsService } from './mirror-settings.service';
import { OverviewService } from './overview.service';
import { WatchedFolders } from './queue/watched-folders';

@Controller('api/admin')
export class MirrorController {
  constructor(
    private readonly overview: OverviewService,
    private readonly settings: MirrorSettingsService,
    private readonly folders: WatchedFolders,
  ) {}

  @Get('overview')
  @Allow('admin')
  @Returns(Overview)
  status(): Promise<Overview> {
    return this.overview.get();
  }

  @Get('mirror')
  @Allow('admin')
  @Returns(MirrorSettings)
  get(): Promise<MirrorSettings> {
    return this.settings.get();
  }

  @Patch('mirror')
  @Allow('admin')
  @Returns(MirrorSettings)
  change(
    @Caller() caller: Identity,
    @Body({ schema: MirrorSettingsChange }) body: MirrorSettingsChange,
  ): Promise<MirrorSettings> {
    return this.settings.change(caller, body);
  }

  @Get('mirror/folders')
  @Allow('admin')
  @Returns(Listing)
  watched(): Promise<Listing> {
    return this.folders.list();
  }
}
