export { createChild } from './child-layers';
export { LayerAccess, noSuchLayer, type LayerStandings } from './layer-access';
export { LayerBatch } from './layer-batch';
export { LayerChanges } from './layer-changes';
export { LayersApiModule, LayersModule } from './layers.module';
export { LayersService } from './layers.service';
export { ModerationService } from './moderation.service';
export { refusal, writeRefusal, type Standing } from './policy';
export { PolicyGatekeeper } from './policy-gatekeeper';
export { SidecarErasers } from './sidecar-erasers';
export {
  endStagedMemberships,
  makeStagedModerators,
  restoreLayers,
  type StagedMember,
} from './restore-layers';
