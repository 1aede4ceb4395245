import { KeychainAccess, SecureStorage } from '@aparajita/capacitor-secure-storage';
import { CommunityDevice } from '@capacitor-community/device';
import type { Shell } from '@postil/app-shell';
import { listenForArrivals } from './arrivals';
import { readHanded, releaseHanded } from './handed-files';
import { nativeFiles } from './native-files';
import { printPage } from './printing';
import { shareFile, shareLink } from './sharing';

const SERVER = 'postil-shell:server';
const TOKEN = 'token';

export async function openShell(): Promise<Shell> {
  const serverUrl = localStorage.getItem(SERVER) ?? undefined;
  await SecureStorage.setDefaultKeychainAccess(KeychainAccess.afterFirstUnlockThisDeviceOnly);
  // A keystore that has lost its key costs a sign-in. The notes are not in it.
  let token = (await SecureStorage.getItem(TOKEN).catch(() => null)) ?? undefined;

  async function saveToken(next: string | undefined): Promise<void> {
    await (next ? SecureStorage.setItem(TOKEN, next) : SecureStorage.removeItem(TOKEN));
    token = next;
  }

  return {
    serverUrl,
    async switchServer(url, route) {
      // First, so that one server's token can never go to another.
      await saveToken(undefined);
      localStorage.setItem(SERVER, url);
      history.replaceState(null, '', route);
      location.reload();
    },
    get token() {
      return token;
    },
    saveToken,
    files: nativeFiles,
    // On Android `diskFree` is the system partition's.
    freeBytes: () =>
      CommunityDevice.getInfo().then(
        ({ realDiskFree }) => realDiskFree,
        () => undefined,
      ),
    readHanded,
    releaseHanded,
    shareFile,
    shareLink,
    printPage,
    listen: listenForArrivals(),
  };
}
