import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { once } from '../once';
import { keepBuiltIns, type PdfEngine } from './engine';

/** Set by pdfjs-plugin.js, which puts pdf.js's files beside the bundled command. */
declare const PDFJS_FOLDER: string | undefined;

const assets = (): URL =>
  typeof PDFJS_FOLDER === 'string'
    ? new URL(PDFJS_FOLDER, import.meta.url)
    : new URL('.', pathToFileURL(createRequire(import.meta.url).resolve('pdfjs-dist/package.json')));

async function load(): Promise<PdfEngine> {
  // pdf.js makes one as it loads, and uses it only to draw.
  globalThis.DOMMatrix ??= class {} as typeof DOMMatrix;
  const restoreBuiltIns = keepBuiltIns();
  const library = await import('pdfjs-dist/legacy/build/pdf.mjs');
  // @ts-expect-error It has no types, and only makes itself known to the library.
  await import('pdfjs-dist/legacy/build/pdf.worker.mjs');
  restoreBuiltIns();
  return { library, readAsset: async (name) => new Uint8Array(await readFile(new URL(name, assets()))) };
}

export const loadEngine = once(load);
