export { LayerAccess, noSuchLayer, type LayerStandings } from './layer-access';
export { LayerChanges, lockLayer } from './layer-changes';
export { LayersApiModule, LayersModule } from './layers.module';
export { LayersService } from './layers.service';
export { refusal, writeRefusal, type Standing } from './policy';
export { SidecarErasers } from './sidecar-erasers';
export { restoreLayers } from './restore-layers';
