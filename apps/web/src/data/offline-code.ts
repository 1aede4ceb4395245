import { BASE_URL, STORAGE_NAMESPACE } from '../lib/location';

const PREFETCHED = `${STORAGE_NAMESPACE}:prefetched`;
const PDF_KEPT = `${STORAGE_NAMESPACE}:pdf-code-kept`;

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

async function fetchPdfCode(): Promise<void> {
  const release = await (await fetchWhole('release.json')).text();
  const { version, pdfFiles } = JSON.parse(release) as { version: string; pdfFiles: string[] };
  // A service worker keeps only what passes through it, so all is fetched again once there is one.
  const state = `${version} ${Boolean(navigator.serviceWorker?.controller)}`;
  if (sessionStorage.getItem(PDF_KEPT) === state) return;
  // Two at a time leave the line free for the pages that are being read.
  const fetchInTurn = async (): Promise<void> => {
    for (let name; (name = pdfFiles.shift());) await fetchWhole(name);
  };
  await Promise.all([fetchInTurn(), fetchInTurn()]);
  sessionStorage.setItem(PDF_KEPT, state);
}

let keepingPdfCode: Promise<void> | undefined;
const keepPdfCodeQuietly = (): void => void keepPdfCode().catch(() => undefined);

/** Call it when this device opens, keeps or comes to hold a PDF. Once it is done, PDFs open offline. */
export function keepPdfCode(): Promise<void> {
  addEventListener('online', keepPdfCodeQuietly);
  navigator.serviceWorker?.addEventListener('controllerchange', keepPdfCodeQuietly);
  return (keepingPdfCode = (keepingPdfCode ?? Promise.resolve()).then(fetchPdfCode, fetchPdfCode));
}
