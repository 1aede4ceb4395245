import type { Pins } from '@postil/api-schema';
import { savedStore } from '../../lib/saved-store';
import type { Store } from '../../lib/store';
import { currentOwner } from '../device/stored-archives';
import { apiFor, signedIn } from '../session/account';

type Seen = Record<string, string | null>;

/**
 * The pinned edition of each of a person's groups as last seen, so that it also opens offline.
 * Version 0.1.0 kept one list for the whole device.
 */
export const pinsOf = (owner = currentOwner()): Store<Seen> =>
  savedStore(`pins:${owner}`, savedStore<Seen>('pins', {}).get());

export async function refreshPins(): Promise<void> {
  const owner = signedIn.get()?.account.id;
  if (!owner) return;
  const before = pinsOf(owner).get();
  const pins = await apiFor(owner).get<Pins>('api/pins');
  // A pin that was set meanwhile is newer than this answer.
  if (before === pinsOf(owner).get() && JSON.stringify(before) !== JSON.stringify(pins))
    pinsOf(owner).set(pins);
}
