import { Module } from '@nestjs/common';
import { LibraryModule } from '@postil/server/library';
import { PackEvents } from './pack-events';
import { PackSources } from './pack-sources';
import { PackStore } from './pack-store';
import { PacksController } from './packs.controller';
import { PacksService } from './packs.service';
import { PacksWorker } from './packs.worker';
import { PlansController } from './plans.controller';
import { PlansService } from './plans.service';
import { PackRunner } from './running/pack-runner';
import { TopicsService } from './topics.service';

const shared = [PackSources, PackRunner, PackStore];

@Module({ imports: [LibraryModule], providers: shared, exports: shared })
export class PacksModule {}

@Module({
  imports: [PacksModule],
  controllers: [PlansController, PacksController],
  providers: [PlansService, PacksService, PackEvents, TopicsService],
})
export class PacksApiModule {}

@Module({ imports: [PacksModule], providers: [PacksWorker] })
export class PacksWorkerModule {}
