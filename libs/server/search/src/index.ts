export { SearchApiModule, SearchModule, SearchWorkerModule } from './search.module';
export { SearchService } from './search.service';
export { IndexingService } from './indexing.service';
