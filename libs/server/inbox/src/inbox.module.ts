import { Module } from '@nestjs/common';
import { NotesModule } from '@postil/server/notes';
import { InboxController } from './inbox.controller';
import { InboxService } from './inbox.service';

@Module({ imports: [NotesModule], controllers: [InboxController], providers: [InboxService] })
export class InboxApiModule {}
