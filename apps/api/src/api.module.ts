import { Module } from '@nestjs/common';
import { AccountsApiModule } from '@postil/server/accounts';
import { LayersApiModule, LayersModule } from '@postil/server/layers';
import { WebAppModule } from '@postil/server/platform';
import { SidecarLogModule } from '@postil/server/sync';

@Module({
  imports: [AccountsApiModule, LayersModule, LayersApiModule, SidecarLogModule, WebAppModule],
})
export class ApiModule {}
