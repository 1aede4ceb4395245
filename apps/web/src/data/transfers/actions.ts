import { randomId } from '@postil/annotations';
import type { ArchiveSummary, Pack, PackRequest } from '@postil/api-schema';
import type { HandedFile } from '@postil/app-shell';
import type { ApiClient } from '@postil/sync-client';
import { archiveNameOf, withoutCopyMark } from '@postil/zim';
import { shell } from '../../lib/mobile-shell';
import { freeName } from '../device/describe';
import { type DeviceArchive, fetchedPagesGroup, type Transfer } from '../device/records';
import {
  amendArchive,
  amendTransfer,
  changeStored,
  currentOwner,
  deviceArchive,
  isMine,
  myTransfers,
  storedArchives,
} from '../device/stored-archives';
import { sweep } from '../device/sweep';
import type { Profile } from '../session/profile';
import { packRoute, PLANNING_MS } from './run-transfer';

async function begin(details: Omit<Transfer, 'key' | 'owner'>): Promise<string> {
  const transfer = { key: randomId(), owner: currentOwner(), ...details };
  await changeStored((transaction) => transaction.objectStore('transfers').put(transfer));
  // Firefox asks the user about this, and a download is when the question makes sense.
  void navigator.storage?.persist?.().catch(() => false);
  return transfer.key;
}

/** Downloads a whole archive, unless someone else on this device already has. Returns its key. */
export async function keepArchive({ id, name, title }: ArchiveSummary): Promise<string> {
  const begun = myTransfers().find((transfer) => transfer.name === name);
  if (begun) return begun.key;
  const stored = storedArchives
    .get()
    .archives.find(({ summary, inPlace }) => summary.id === id && summary.name === name && !inPlace);
  // It takes the place of a person's own file of the same name.
  const own = deviceArchive(name);
  const replaces = own?.inPlace && own.key;
  if (!stored) return begin({ name, title, source: { kind: 'archive' }, replaces });
  await changeStored(async (transaction) => {
    if (replaces) await amendArchive(transaction, replaces, () => ({ owners: [] }));
    await amendArchive(transaction, stored.key, ({ owners }) => ({
      owners: [...new Set([...owners, ...(own?.owners ?? []), currentOwner()])],
    }));
  });
  return stored.key;
}

/** Has the server make a pack, and then downloads it. A pack that it replaces stays readable until then. */
export async function takePack(
  api: ApiClient,
  request: PackRequest,
  replaces?: DeviceArchive,
): Promise<string> {
  const pack = await api.send<Pack>('POST', 'api/zim/download-filtered', request, PLANNING_MS);
  const begun = myTransfers().find(({ source }) => source.kind === 'pack' && source.packId === pack.id);
  if (begun) return begun.key;
  for (const earlier of myTransfers()) {
    if (replaces && earlier.replaces === replaces.key) await cancelTransfer(api, earlier);
  }
  return begin({
    name: replaces?.summary.name ?? freeName(`${pack.work}_pack`),
    title: pack.title,
    source: { kind: 'pack', packId: pack.id, request },
    replaces: replaces?.key,
  });
}

export const copyIntoStorage = ({ key, summary: { name, title } }: DeviceArchive): Promise<string> =>
  begin({ name, title, source: { kind: 'copy' }, replaces: key });

/** Another app lends a file only for a while, so it is copied. */
export const takeHandedArchive = (file: HandedFile): Promise<string> =>
  begin({
    name: freeName(withoutCopyMark(archiveNameOf(file.name))),
    title: file.name,
    source: { kind: 'handed', file },
  });

/** The device's own record decides. A server that misses the news only makes a pack that nobody fetches. */
function tellServer(api: ApiClient, { source }: Transfer, method: string, action: string): void {
  if (source.kind === 'pack') void api.send(method, packRoute(source.packId) + action).catch(() => undefined);
}

export async function pauseTransfer(api: ApiClient, transfer: Transfer): Promise<void> {
  await amendTransfer(transfer.key, { paused: true });
  if (!transfer.file) tellServer(api, transfer, 'POST', '/pause');
}

export const resumeTransfer = ({ key }: Transfer): Promise<void> =>
  amendTransfer(key, { paused: false, error: undefined });

export async function cancelTransfer(api: ApiClient, transfer: Transfer): Promise<void> {
  await changeStored((transaction) => transaction.objectStore('transfers').delete(transfer.key));
  tellServer(api, transfer, 'DELETE', '');
  if (transfer.source.kind === 'handed') await shell?.releaseHanded(transfer.source.file);
  await sweep();
}

/** Notes stay, and so do the bytes while someone else on the device has the archive. */
export async function removeArchive({ pages }: Profile, archive: DeviceArchive): Promise<void> {
  await changeStored((transaction) =>
    amendArchive(transaction, archive.key, ({ owners }) => ({
      owners: owners.filter((owner) => !isMine(owner)),
    })),
  );
  await pages.release((group) => group === fetchedPagesGroup(archive));
  await sweep();
}
