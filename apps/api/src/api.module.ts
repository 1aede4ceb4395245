import { Module } from '@nestjs/common';
import { AccountsApiModule } from '@postil/server/accounts';
import { AnnotationsApiModule } from '@postil/server/annotations';
import { BackupsApiModule } from '@postil/server/backups';
import { HandoutsApiModule } from '@postil/server/handouts';
import { ClassesModule } from '@postil/server/classes';
import { InboxApiModule } from '@postil/server/inbox';
import { KiwixModule } from '@postil/server/kiwix';
import { LayersApiModule, LayersModule } from '@postil/server/layers';
import { LibraryApiModule } from '@postil/server/library';
import { MirrorApiModule } from '@postil/server/mirror';
import { NotesApiModule } from '@postil/server/notes';
import { PacksApiModule } from '@postil/server/packs';
import { LinksApiModule } from '@postil/server/links';
import { InferenceApiModule } from '@postil/server/inference';
import { McpApiModule } from '@postil/server/mcp';
import { WebAppModule } from '@postil/server/platform';
import { SearchApiModule } from '@postil/server/search';
import { SpeechApiModule } from '@postil/server/speech';
import { SidecarLogModule, SyncApiModule } from '@postil/server/sync';

@Module({
  imports: [
    LibraryApiModule,
    PacksApiModule,
    SearchApiModule,
    KiwixModule,
    ClassesModule,
    HandoutsApiModule,
    LinksApiModule,
    AccountsApiModule,
    MirrorApiModule,
    BackupsApiModule,
    LayersModule,
    LayersApiModule,
    AnnotationsApiModule,
    NotesApiModule,
    InboxApiModule,
    InferenceApiModule,
    McpApiModule,
    SpeechApiModule,
    SidecarLogModule,
    SyncApiModule,
    WebAppModule,
  ],
})
export class ApiModule {}
