import { BASE_URL, STORAGE_NAMESPACE } from '../state/location';
import { pause } from '../state/pause';

const PREFETCHED = `${STORAGE_NAMESPACE}:prefetched`;
const RETRY_MS = { first: 1000, longest: 60_000 };

async function fetchWhole(name: string): Promise<Blob> {
  const response = await fetch(BASE_URL + name, { priority: 'low' });
  if (!response.ok) throw new Error(`${name} answered ${response.status}`);
  return response.blob();
}

async function fetchRelease(): Promise<void> {
  const release = await (await fetchWhole('release.json')).text();
  const { version, files } = JSON.parse(release) as { version: string; files: string[] };
  // Once for a tab, however often it is reloaded.
  if (sessionStorage.getItem(PREFETCHED) === version) return;
  await Promise.all(files.filter((name) => /\.(js|css)$/.test(name)).map(fetchWhole));
  sessionStorage.setItem(PREFETCHED, version);
}

/** Plain HTTP has no service worker. The browser's own cache at least lets an open tab reach every screen. */
export async function prefetchCode(): Promise<void> {
  for (let waitMs = RETRY_MS.first; ; waitMs = Math.min(2 * waitMs, RETRY_MS.longest)) {
    try {
      return await fetchRelease();
    } catch (error) {
      console.warn(error);
      await pause(waitMs);
    }
  }
}
