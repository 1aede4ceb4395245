import type { Target } from '@postil/annotations';
import type { Entry, LayerReplica } from '@postil/sync-client';
import { createStore } from '../../lib/store';

export type PendingPick =
  { purpose: 'link'; layer: LayerReplica; from: Target } | { purpose: 'reattach'; entry: Entry };

/** An action that waits for the user to select a passage, perhaps in another article or archive. */
export const pendingPick = createStore<PendingPick | undefined>(undefined);
