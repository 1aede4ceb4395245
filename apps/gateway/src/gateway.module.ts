import { Module } from '@nestjs/common';
import { LayersModule } from '@postil/server/layers';
import { SyncGatewayModule } from '@postil/server/sync';

@Module({ imports: [LayersModule, SyncGatewayModule] })
export class GatewayModule {}
