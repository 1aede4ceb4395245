import type { Shell } from '@postil/app-shell';
import { shell } from '../../lib/mobile-shell';
import { browserFiles } from './browser-files';

interface LegacyQuota {
  queryUsageAndQuota(answer: (usage: number, quota: number) => void, fail: () => void): void;
}

/** What the browser lets this site store. Chromium's older interface is the only one that plain HTTP has. */
async function freeBytes(): Promise<number | undefined> {
  if (navigator.storage?.estimate) {
    const { quota, usage = 0 } = await navigator.storage.estimate().catch((): StorageEstimate => ({}));
    return quota === undefined ? undefined : Math.max(0, quota - usage);
  }
  const legacy = (navigator as { webkitTemporaryStorage?: LegacyQuota }).webkitTemporaryStorage;
  if (!legacy) return undefined;
  return new Promise((resolve) =>
    legacy.queryUsageAndQuota(
      (usage, quota) => resolve(Math.max(0, quota - usage)),
      () => resolve(undefined),
    ),
  );
}

/** The mobile app's files and free space, or the browser's. */
export const platform: Pick<Shell, 'files' | 'freeBytes'> = shell ?? { files: browserFiles, freeBytes };
