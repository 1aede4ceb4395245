import { Module } from '@nestjs/common';
import { AccountsApiModule } from '@postil/server/accounts';
import { AnnotationsApiModule } from '@postil/server/annotations';
import { AuditApiModule } from '@postil/server/audit';
import { KiwixModule } from '@postil/server/kiwix';
import { LayersApiModule, LayersModule } from '@postil/server/layers';
import { LibraryApiModule } from '@postil/server/library';
import { PacksApiModule } from '@postil/server/packs';
import { LinksApiModule } from '@postil/server/links';
import { WebAppModule } from '@postil/server/platform';
import { SearchApiModule } from '@postil/server/search';
import { SidecarLogModule } from '@postil/server/sync';

@Module({
  imports: [
    LibraryApiModule,
    PacksApiModule,
    SearchApiModule,
    KiwixModule,
    LinksApiModule,
    AccountsApiModule,
    AuditApiModule,
    LayersModule,
    LayersApiModule,
    AnnotationsApiModule,
    SidecarLogModule,
    WebAppModule,
  ],
})
export class ApiModule {}
