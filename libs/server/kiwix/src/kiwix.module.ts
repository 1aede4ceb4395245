import { Module } from '@nestjs/common';
import { ContentModule, LibraryModule } from '@postil/server/library';
import { WebAppModule } from '@postil/server/platform';
import { SearchModule } from '@postil/server/search';
import { BooksService } from './books.service';
import { CatalogController } from './catalog/catalog.controller';
import { CatalogService } from './catalog/catalog.service';
import { KiwixContentController } from './content.controller';
import { Checksums } from './download/checksums';
import { DownloadController } from './download/download.controller';
import { Links } from './links';
import { OldLinksController } from './old-links.controller';
import { KiwixSearchController } from './search/search.controller';

/** kiwix-serve's HTTP interface. */
@Module({
  imports: [LibraryModule, ContentModule, SearchModule, WebAppModule],
  controllers: [
    CatalogController,
    KiwixContentController,
    KiwixSearchController,
    DownloadController,
    OldLinksController,
  ],
  providers: [BooksService, CatalogService, Checksums, Links],
})
export class KiwixModule {}
