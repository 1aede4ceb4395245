import { fileURLToPath } from 'node:url';
import { defineConfig } from 'rolldown';
import { pdfjsForNode } from '../../libs/documents/pdfjs-plugin.js';
import { prismaForNode } from '../../libs/server/platform/prisma-plugin.js';
import manifest from '../../package.json' with { type: 'json' };

// Loading thousands of small modules took half of a start, so packages are bundled. Those under `dependencies`
// stay outside: they hold native code or WebAssembly, read their own files, or are shared with one that does.
const installed = Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies }).filter(
  // Installed for BullMQ, which most servers never load.
  (name) => name !== 'pg',
);
/** Nest, `pg` and `ws` ask for these only if they are there. */
const ABSENT =
  /^(@nestjs\/(microservices|platform-(express|socket\.io))|class-(transformer|validator)|@fastify\/(multipart|static|view)|bufferutil|utf-8-validate|pg-native)/;
/** Fastify loads these only for JSON schemas and made-up requests, and Postil has neither. */
const UNUSED = /^(@fastify\/(ajv|fast-json-stringify)-compiler|light-my-request)$/;
/** Importing one of these does nothing by itself, so an index brings in only the modules whose names are used. */
const PURE = /[\\/]node_modules[\\/](@nestjs[\\/]swagger|js-yaml)[\\/]|^(?!.*[\\/]node_modules[\\/]).*\.ts$/;
const RXJS = fileURLToPath(new URL('dist/esm', import.meta.resolve('rxjs/package.json')));

export default defineConfig({
  input: {
    main: 'apps/cli/src/main.ts',
    'wrap-tasks': 'libs/server/library/src/own-files/wrap-tasks.ts',
    'decode-audio': 'libs/server/speech/src/decode-audio.ts',
    'engine-host': 'libs/models/src/node/engine-host.ts',
    'reading-tasks': 'libs/server/inference/src/reading/reading-tasks.ts',
    'search-process': 'libs/search/src/node/search-process.ts',
    'parts-tasks': 'libs/server/library/src/parts-tasks.ts',
    'pack-process': 'libs/server/packs/src/running/pack-process.ts',
    'backlinks-tasks': 'libs/server/links/src/backlinks-tasks.ts',
    'compare-tasks': 'libs/server/mirror/src/editions/compare-tasks.ts',
    'xapian-process': 'libs/planner/src/node/xapian/xapian-process.ts',
    'sidecar-file-tasks': 'libs/server/annotations/src/files/file-tasks.ts',
    'export-tasks': 'libs/server/annotations/src/files/export-tasks.ts',
    'note-edit-tasks': 'libs/server/notes/src/edit-tasks.ts',
    'projection-tasks': 'libs/server/sync/src/note-index/projection-tasks.ts',
    'roster-tasks': 'libs/server/classes/src/roster-tasks.ts',
    'unpack-thread': 'libs/zim/src/node/unpack-thread.ts',
    'update-process': 'libs/server/sync/src/updates/update-process.ts',
  },
  platform: 'node',
  plugins: [pdfjsForNode(), prismaForNode()],
  // Some packages' `main` is a UMD file, whose imports no bundler can follow.
  resolve: {
    mainFields: ['module', 'main'],
    // For Node it offers only CommonJS, of which nothing can be left out.
    alias: { 'rxjs/operators': `${RXJS}/operators/index.js`, rxjs$: `${RXJS}/index.js` },
  },
  treeshake: { moduleSideEffects: [{ test: PURE, sideEffects: false }] },
  tsconfig: 'tsconfig.base.json',
  external: (id) =>
    ABSENT.test(id) || UNUSED.test(id) || installed.some((name) => id === name || id.startsWith(`${name}/`)),
  output: {
    dir: 'dist/cli',
    format: 'esm',
    cleanDir: true,
    // Nest and its OpenAPI module tell providers and routes apart by class name.
    keepNames: true,
    // V8 holds every script's text, at two bytes for each character unless all are ASCII.
    charset: 'ascii',
    comments: { legal: true, annotation: false, jsdoc: false },
  },
});
