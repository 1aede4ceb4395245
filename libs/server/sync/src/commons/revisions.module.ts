import { Module } from '@nestjs/common';
import { SidecarLogModule } from '../log/sidecar-log.module';
import { RevisionsController } from './revisions.controller';
import { RevisionsService } from './revisions.service';

@Module({ imports: [SidecarLogModule], controllers: [RevisionsController], providers: [RevisionsService] })
export class RevisionsApiModule {}
