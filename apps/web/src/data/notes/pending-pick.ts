import type { Target } from '@postil/annotations';
import type { Entry, LayerReplica } from '@postil/sync-client';

export type PendingPick =
  { purpose: 'link'; layer: LayerReplica; from: Target } | { purpose: 'reattach'; entry: Entry };
