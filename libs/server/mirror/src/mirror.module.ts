import { Module } from '@nestjs/common';
import { LibraryModule } from '@postil/server/library';
import { PacksModule } from '@postil/server/packs';
import { SidecarLogModule } from '@postil/server/sync';
import { CatalogueCopies } from './catalogues/catalogue-copies';
import { CataloguesController } from './catalogues/catalogues.controller';
import { CataloguesService } from './catalogues/catalogues.service';
import { PackCatalogues } from './catalogues/pack-catalogues';
import { DiskBudget } from './disk-budget';
import { EditionComparer } from './editions/edition-comparer';
import { EditionsController } from './editions/editions.controller';
import { JoinsService } from './editions/joins.service';
import { PinsService } from './editions/pins.service';
import { PlacedArchives } from './editions/placed-archives';
import { Retention } from './editions/retention';
import { SubscriptionsService } from './editions/subscriptions.service';
import { SwitchesService } from './editions/switches.service';
import { WorksController } from './editions/works.controller';
import { WorksService } from './editions/works.service';
import { MirrorSettingsService } from './mirror-settings.service';
import { MirrorController } from './mirror.controller';
import { OverviewService } from './overview.service';
import { DownloadsController } from './queue/downloads.controller';
import { DownloadsService } from './queue/downloads.service';
import { ArchiveStatuses } from './queue/archive-statuses';
import { PreviewService } from './queue/preview.service';
import { Staging } from './queue/staging';
import { UndatedLinks } from './queue/undated-links';
import { UploadsService } from './queue/uploads.service';
import { WatchedFolders } from './queue/watched-folders';
import { ArchiveInstaller } from './worker/archive-installer';
import { DownloadRunner } from './worker/download-runner';
import { MirrorWorker } from './worker/mirror.worker';
import { Transfers } from './worker/transfers';

const shared = [
  CatalogueCopies,
  CataloguesService,
  DiskBudget,
  DownloadsService,
  MirrorSettingsService,
  PlacedArchives,
  ArchiveStatuses,
  Staging,
  SubscriptionsService,
  SwitchesService,
  UndatedLinks,
  WatchedFolders,
];

@Module({ imports: [LibraryModule], providers: shared, exports: [...shared, LibraryModule] })
class MirrorModule {}

@Module({
  imports: [MirrorModule, PacksModule],
  controllers: [
    CataloguesController,
    DownloadsController,
    EditionsController,
    MirrorController,
    WorksController,
  ],
  providers: [
    JoinsService,
    OverviewService,
    PackCatalogues,
    PinsService,
    PreviewService,
    UploadsService,
    WorksService,
  ],
})
export class MirrorApiModule {}

@Module({
  imports: [MirrorModule, PacksModule, SidecarLogModule],
  providers: [ArchiveInstaller, EditionComparer, DownloadRunner, MirrorWorker, Retention, Transfers],
})
export class MirrorWorkerModule {}
