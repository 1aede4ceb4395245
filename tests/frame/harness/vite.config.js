import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';
import { readerFrame } from '../../../libs/reader-frame/vite-plugin.js';

const library = (name) => fileURLToPath(new URL(`../../../libs/${name}/src/index.ts`, import.meta.url));

export default defineConfig({
  plugins: [readerFrame()],
  resolve: { tsconfigPaths: true, alias: { '@postil/reader-frame': library('reader-frame') } },
});
