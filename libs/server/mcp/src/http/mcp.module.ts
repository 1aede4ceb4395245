import { Module } from '@nestjs/common';
import { AnnotationsModule } from '@postil/server/annotations';
import { LibraryModule } from '@postil/server/library';
import { SearchModule } from '@postil/server/search';
import { LibraryShelf } from './library-shelf';
import { McpSubscriptions } from './mcp-subscriptions';
import { McpController } from './mcp.controller';
import { McpService } from './mcp.service';

@Module({
  imports: [AnnotationsModule, LibraryModule, SearchModule],
  controllers: [McpController],
  providers: [LibraryShelf, McpService, McpSubscriptions],
})
export class McpApiModule {}
