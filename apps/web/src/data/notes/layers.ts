import type { Layer } from '@postil/api-schema';
import { keepStranded, type LayerReplica } from '@postil/sync-client';
import type { Profile } from '../session/profile';
import { WRITABLE } from '../session/writable';

/** It is made at first use, with no server. */
export const privateLayer = (profile: Profile, work: string): LayerReplica =>
  profile[WRITABLE].workspace.privateLayer(work);

/** Puts a group that the user has just made or joined on the device. */
export const addGroup = (profile: Profile, details: Layer): LayerReplica =>
  profile[WRITABLE].workspace.learn(details);

/** Takes a group off this device, unsent work included. */
export async function forgetGroup(profile: Profile, layer: LayerReplica): Promise<void> {
  profile[WRITABLE].workspace.forget(layer);
  await profile.workspace.stored();
}

/** Moves the user's notes that the server no longer has into their private layer. */
export const moveStrandedToPrivate = (profile: Profile, layer: LayerReplica): Promise<void> =>
  keepStranded(profile[WRITABLE].workspace, layer);
