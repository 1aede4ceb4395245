import { fileURLToPath } from 'node:url';
import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';
import { pdfjsFolder, pdfjsForBrowsers } from '../../libs/documents/pdfjs-plugin.js';
import { readerFrame } from '../../libs/reader-frame/vite-plugin.js';
import { buildTarget } from '../../tools/browsers/oldest.js';
import { offline } from './offline-plugin.js';
import { oldBrowser } from './old-browser-plugin.js';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

const isApp = (chunk) => chunk.facadeModuleId?.endsWith('/App.tsx');

/** The entry imports the app only when it is ready for it. It is fetched meanwhile. */
const preloadApp = () => ({
  name: 'postil-preload-app',
  transformIndexHtml: {
    order: 'post',
    handler(_html, { bundle = {} }) {
      const link = (name, attrs) => ({
        tag: 'link',
        attrs: { ...attrs, crossorigin: true, href: `./${name}` },
        injectTo: 'head',
      });
      return Object.values(bundle)
        .filter(isApp)
        .flatMap(({ fileName, viteMetadata }) => [
          link(fileName, { rel: 'preload', as: 'script' }),
          ...[...viteMetadata.importedCss].map((name) => link(name, { rel: 'preload', as: 'style' })),
        ]);
    },
  },
  generateBundle: {
    order: 'post',
    // Nearly all of it runs at start. Told so on its first line, V8 compiles it on another core as it loads.
    handler(_options, bundle) {
      for (const chunk of Object.values(bundle))
        if (isApp(chunk) || chunk.isEntry) chunk.code = `//# allFunctionsCalledOnLoad\n${chunk.code}`;
    },
  },
});

export default defineConfig({
  // Relative addresses and the page's <base> let the app live under any URL prefix.
  base: './',
  plugins: [react(), readerFrame(), pdfjsForBrowsers(), preloadApp(), oldBrowser(), offline()],
  worker: { plugins: () => [pdfjsFolder()] },
  resolve: {
    tsconfigPaths: true,
    alias: {
      // Yjs logs only warnings. The browser's logger brings a console of its own, and a schema library with it.
      'lib0/logging': here('../../node_modules/lib0/logging.node.js'),
      '@formatjs/icu-skeleton-parser': here('src/i18n/no-skeletons.ts'),
    },
  },
  build: {
    outDir: here('../../dist/web'),
    target: buildTarget,
    emptyOutDir: true,
    modulePreload: { polyfill: false },
    // So that the entry takes from a library or a feature only the modules that it uses.
    rolldownOptions: {
      // After this warning the first load comes in some seventy files.
      onLog(level, log, handle) {
        if (log.code === 'INEFFECTIVE_CHUNK_OPTIMIZATION') process.exitCode = 1;
        handle(level, log);
      },
      treeshake: {
        moduleSideEffects: (id) =>
          /\/(libs|web\/src\/features)\/.*\.tsx?$/.test(id) && !id.includes('node_modules')
            ? false
            : undefined,
      },
    },
  },
});
