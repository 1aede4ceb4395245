import { Module } from '@nestjs/common';
import { ContentService } from './content.service';
import { LibraryAccessController } from './library-access.controller';
import { LibraryController } from './library.controller';
import { LibraryService } from './library.service';

@Module({ providers: [LibraryService], exports: [LibraryService] })
export class LibraryModule {}

@Module({
  imports: [LibraryModule],
  controllers: [LibraryController, LibraryAccessController],
  providers: [ContentService],
})
export class LibraryApiModule {}
