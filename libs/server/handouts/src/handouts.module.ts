import { Module } from '@nestjs/common';
import { ClassesModule } from '@postil/server/classes';
import { LibraryModule } from '@postil/server/library';
import { HandoutArchives } from './handout-archives';
import { HandoutFiles } from './handout-files';
import { HandoutsController } from './handouts.controller';
import { HandoutsService } from './handouts.service';

/** Lets the library open handouts. */
@Module({
  imports: [LibraryModule],
  providers: [HandoutArchives, HandoutFiles],
  exports: [HandoutArchives, HandoutFiles],
})
export class HandoutsModule {}

@Module({
  imports: [ClassesModule, HandoutsModule, LibraryModule],
  controllers: [HandoutsController],
  providers: [HandoutsService],
})
export class HandoutsApiModule {}
