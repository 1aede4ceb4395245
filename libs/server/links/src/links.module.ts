import { Module } from '@nestjs/common';
import { LibraryModule } from '@postil/server/library';
import { SearchModule } from '@postil/server/search';
import { LinksController } from './links.controller';
import { LinksService } from './links.service';

@Module({ imports: [LibraryModule, SearchModule], controllers: [LinksController], providers: [LinksService] })
export class LinksApiModule {}
