import { BASE_URL, STORAGE_NAMESPACE } from '../state/location';

const PREFETCHED = `${STORAGE_NAMESPACE}:prefetched`;

async function fetchWhole(name: string): Promise<Blob> {
  const response = await fetch(BASE_URL + name, { priority: 'low' });
  if (!response.ok) throw new Error(`${name} answered ${response.status}`);
  return response.blob();
}

/** Plain HTTP has no service worker. The browser's own cache at least lets an open tab reach every screen. */
export async function prefetchCode(): Promise<void> {
  const release = await (await fetchWhole('release.json')).text();
  const { version, files } = JSON.parse(release) as { version: string; files: string[] };
  // Once for a tab, however often it is reloaded.
  if (sessionStorage.getItem(PREFETCHED) === version) return;
  await Promise.all(files.filter((name) => /\.(js|css)$/.test(name)).map(fetchWhole));
  sessionStorage.setItem(PREFETCHED, version);
}
