/** Set by pdfjs-plugin.js: where pdf.js's files are, from the app's scripts. */
declare const PDFJS_FOLDER: string;

/** In a constant, so that the bundler leaves these addresses alone. */
const here = import.meta.url;

export const pdfAssetUrl = (name: string): string => new URL(PDFJS_FOLDER + name, here).href;

export async function fetchPdfAsset(name: string, init?: RequestInit): Promise<Blob> {
  const response = await fetch(pdfAssetUrl(name), init);
  if (!response.ok) throw new Error(`${name} answered ${response.status}`);
  return response.blob();
}
