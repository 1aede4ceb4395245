import { Module } from '@nestjs/common';
import { ReadingModule } from '@postil/server/inference';
import { LibraryModule } from '@postil/server/library';
import { NotesModule } from '@postil/server/notes';
import { SearchModule } from '@postil/server/search';
import { ServerLibrary } from './server-library';
import { McpSubscriptions } from './mcp-subscriptions';
import { McpController } from './mcp.controller';
import { McpService } from './mcp.service';

@Module({
  imports: [LibraryModule, NotesModule, ReadingModule, SearchModule],
  controllers: [McpController],
  providers: [ServerLibrary, McpService, McpSubscriptions],
})
export class McpApiModule {}
