import { fileURLToPath } from 'node:url';
import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';
import { readerFrame } from '../../libs/reader-frame/vite-plugin.js';
import { offline } from './offline-plugin.js';

export default defineConfig({
  // Relative addresses and the page's <base> let the app live under any URL prefix.
  base: './',
  plugins: [react(), readerFrame(), offline()],
  resolve: { tsconfigPaths: true },
  build: { outDir: fileURLToPath(new URL('../../dist/web', import.meta.url)), emptyOutDir: true },
});
