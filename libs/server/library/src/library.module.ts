import { Module } from '@nestjs/common';
import { ContentService } from './content.service';
import { DocumentsController } from './documents.controller';
import { DocumentsService } from './documents.service';
import { KnownEditions } from './known-editions';
import { LibraryAccessController } from './library-access.controller';
import { LibraryController } from './library.controller';
import { LibraryService } from './library.service';
import { PartsService } from './parts.service';
import { Popularity } from './popularity';
import { RemoteArchivesController } from './remote-archives.controller';
import { ScriptsController } from './scripts.controller';

@Module({
  providers: [LibraryService, KnownEditions, PartsService],
  exports: [LibraryService, KnownEditions, PartsService],
})
export class LibraryModule {}

@Module({ providers: [ContentService, Popularity], exports: [ContentService, Popularity] })
export class ContentModule {}

@Module({
  imports: [LibraryModule, ContentModule],
  providers: [DocumentsService],
  controllers: [
    LibraryController,
    DocumentsController,
    LibraryAccessController,
    RemoteArchivesController,
    ScriptsController,
  ],
})
export class LibraryApiModule {}
