import { Module } from '@nestjs/common';
import { LibraryModule } from '@postil/server/library';
import { IndexJobs } from './index-jobs';
import { IndexingService } from './indexing.service';
import { SearchController } from './search.controller';
import { SearchService } from './search.service';
import { TextIndexes } from './text-indexes';

@Module({
  providers: [SearchService, IndexingService, TextIndexes],
  exports: [SearchService, IndexingService],
})
export class SearchModule {}

@Module({ imports: [LibraryModule, SearchModule], controllers: [SearchController] })
export class SearchApiModule {}

@Module({ imports: [LibraryModule], providers: [IndexJobs, IndexingService, TextIndexes] })
export class SearchWorkerModule {}
