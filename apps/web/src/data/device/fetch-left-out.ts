import { t } from '../../i18n';
import { openOnServer, originOf, refreshLibrary } from '../archives/catalog';
import { keepPieces, readWhole } from '../archives/whole-page';
import type { Profile } from '../session/profile';
import { type DeviceArchive, fetchedPageKey, fetchedPagesGroup } from './records';
import { amendArchive, changeStored, currentOwner } from './stored-archives';

/** Fetches one article to stand beside a pack, which costs far less than making the pack again. */
export async function fetchLeftOut(profile: Profile, record: DeviceArchive, path: string): Promise<void> {
  const origin = originOf(record, (await refreshLibrary()).archives);
  if (!origin)
    throw new Error(t('The whole archive is not in this server’s library. Widen the pack instead.'));
  const pieces = readWhole(openOnServer(origin, profile), path);
  const kept = await keepPieces(profile.pages, fetchedPagesGroup(record), pieces, (key) =>
    fetchedPageKey(record, key),
  );
  if (kept === undefined) throw new Error(t('The whole archive does not have this page either.'));
  const page = { owner: currentOwner(), path: kept };
  await changeStored((transaction) =>
    amendArchive(transaction, record.key, ({ fetchedPages = [] }) => ({
      fetchedPages: [...fetchedPages, page],
    })),
  );
}
