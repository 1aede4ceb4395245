import { Module } from '@nestjs/common';
import { AccountsApiModule } from '@postil/server/accounts';
import { AnnotationsApiModule } from '@postil/server/annotations';
import { LayersApiModule, LayersModule } from '@postil/server/layers';
import { LibraryApiModule } from '@postil/server/library';
import { WebAppModule } from '@postil/server/platform';
import { SidecarLogModule } from '@postil/server/sync';

@Module({
  imports: [
    LibraryApiModule,
    AccountsApiModule,
    LayersModule,
    LayersApiModule,
    AnnotationsApiModule,
    SidecarLogModule,
    WebAppModule,
  ],
})
export class ApiModule {}
