import { Module } from '@nestjs/common';
import { AccountsApiModule } from '@postil/server/accounts';
import { LayersApiModule, LayersModule } from '@postil/server/layers';
import { WebAppModule } from '@postil/server/platform';

@Module({
  imports: [AccountsApiModule, LayersModule, LayersApiModule, WebAppModule],
})
export class ApiModule {}
