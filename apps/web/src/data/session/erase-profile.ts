import { eraseSavedOf } from '../../lib/saved-store';
import { amendArchive, changeStored } from '../device/stored-archives';
import { sweep } from '../device/sweep';
import { signOut } from './account';
import { forgetPerson } from './known-people';
import type { Profile } from './profile';
import { WRITABLE } from './writable';

/** Takes all that is this user's off the device: notes, history, read articles, archives and downloads. */
export async function eraseProfile({
  pages,
  history,
  [WRITABLE]: { workspace, engine },
}: Profile): Promise<void> {
  const user = workspace.ownSidecar;
  engine.stop();
  forgetPerson(user);
  eraseSavedOf(user);
  await Promise.all([workspace.erase(), pages.clear(), history.sync().then(() => history.erase())]);
  await changeStored(async (transaction) => {
    const transfers = transaction.objectStore('transfers');
    for (const { key, owner } of await transfers.getAll()) if (owner === user) await transfers.delete(key);
    for (const key of await transaction.objectStore('archives').getAllKeys()) {
      await amendArchive(transaction, key, ({ owners, fetchedPages }) => ({
        owners: owners.filter((owner) => owner !== user),
        fetchedPages: fetchedPages?.filter(({ owner }) => owner !== user),
      }));
    }
  });
  await sweep();
}

export async function deleteAccount(profile: Profile, confirmation: Record<string, string>): Promise<void> {
  const { engine } = profile[WRITABLE];
  // Or it would take the end of the account for a sign-out from elsewhere, and put the notes away unerased.
  engine.stop();
  await profile.api.send('DELETE', 'api/account', confirmation).catch((error: unknown) => {
    engine.start();
    throw error;
  });
  await eraseProfile(profile);
  await signOut();
}
