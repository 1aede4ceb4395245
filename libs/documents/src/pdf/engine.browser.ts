import { once } from '../once';
import { fetchPdfAsset } from './assets.browser';
import { keepBuiltIns, type PdfEngine, type PdfLibrary } from './engine';

const scriptUrl = async (name: string): Promise<string> =>
  URL.createObjectURL(new Blob([await fetchPdfAsset(name)], { type: 'text/javascript' }));

async function load(): Promise<PdfEngine> {
  // Fetched first, since a browser never tries a failed import again, and a worker that fails to load is silent.
  const [libraryUrl, workerUrl] = await Promise.all([scriptUrl('pdf.js'), scriptUrl('pdf.worker.js')]);
  const restoreBuiltIns = keepBuiltIns();
  await import(/* @vite-ignore */ libraryUrl);
  restoreBuiltIns();
  URL.revokeObjectURL(libraryUrl);
  return {
    library: (globalThis as unknown as { pdfjsLib: PdfLibrary }).pdfjsLib,
    startWorker: () => new Worker(workerUrl),
    readAsset: async (name) => new Uint8Array(await (await fetchPdfAsset(name)).arrayBuffer()),
  };
}

export const loadEngine = once(load);
