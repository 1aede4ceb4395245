import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';
import { pdfjsFolder } from '../../../libs/documents/pdfjs-plugin.js';
import { readerFrame } from '../../../libs/reader-frame/vite-plugin.js';

const library = (name) => fileURLToPath(new URL(`../../../libs/${name}/src/index.ts`, import.meta.url));

export default defineConfig({
  // Test files build it side by side, and Vite allows one build at a time for each cache.
  cacheDir: `${process.env.HARNESS_FOLDER}/cache`,
  build: { outDir: process.env.HARNESS_FOLDER, emptyOutDir: false },
  plugins: [readerFrame(), pdfjsFolder()],
  resolve: { tsconfigPaths: true, alias: { '@postil/reader-frame': library('reader-frame') } },
});
