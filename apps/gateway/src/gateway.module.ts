import { Module } from '@nestjs/common';
import { LayersModule } from '@postil/server/layers';

@Module({ imports: [LayersModule] })
export class GatewayModule {}
