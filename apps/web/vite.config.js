import { fileURLToPath } from 'node:url';
import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';
import { readerFrame } from '../../libs/reader-frame/vite-plugin.js';
import { offline } from './offline-plugin.js';

/** Nearly all of the entry runs at start. Told so on its first line, V8 compiles it on another core as it loads. */
const compileEagerly = () => ({
  name: 'postil-compile-eagerly',
  generateBundle: {
    order: 'post',
    handler(_options, bundle) {
      for (const chunk of Object.values(bundle))
        if (chunk.isEntry) chunk.code = `//# allFunctionsCalledOnLoad\n${chunk.code}`;
    },
  },
});

export default defineConfig({
  // Relative addresses and the page's <base> let the app live under any URL prefix.
  base: './',
  plugins: [react(), readerFrame(), compileEagerly(), offline()],
  resolve: { tsconfigPaths: true },
  build: { outDir: fileURLToPath(new URL('../../dist/web', import.meta.url)), emptyOutDir: true },
});
