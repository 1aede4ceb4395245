import { Module } from '@nestjs/common';
import { SidecarLogModule } from '../log/sidecar-log.module';
import { Rooms } from './rooms';
import { SyncServices } from './seat';
import { Sessions } from './sessions';
import { SyncGateway } from './sync.gateway';
import { Watchdog } from './watchdog';

@Module({ imports: [SidecarLogModule], providers: [Rooms, Sessions, SyncGateway, SyncServices, Watchdog] })
export class SyncGatewayModule {}
