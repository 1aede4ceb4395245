import { Module } from '@nestjs/common';
import { LibraryModule } from '@postil/server/library';
import { SidecarLogModule } from '@postil/server/sync';
import { ClipSweeper } from './clips/clip-sweeper';
import { ClipsController } from './clips/clips.controller';
import { ClipsService } from './clips/clips.service';
import { ExportsService } from './files/exports.service';
import { FilePool } from './files/file-pool';
import { FilesController } from './files/files.controller';
import { ImportsService } from './files/imports.service';
import { LayerExporter } from './files/layer-exporter';
import { StoredLayers } from './files/stored-layers';
import { Works } from './files/works';

/** Notes' audio, for other features and in any role. */
@Module({
  imports: [SidecarLogModule],
  providers: [ClipsService, FilePool],
  exports: [ClipsService, FilePool],
})
export class AnnotationsModule {}

@Module({
  imports: [AnnotationsModule, LibraryModule, SidecarLogModule],
  controllers: [ClipsController, FilesController],
  providers: [ExportsService, ImportsService, LayerExporter, StoredLayers, Works],
})
export class AnnotationsApiModule {}

@Module({ imports: [SidecarLogModule], providers: [ClipSweeper] })
export class AnnotationsWorkerModule {}
