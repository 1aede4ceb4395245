import { isAbsolute } from 'node:path';
import { defineConfig } from 'rolldown';

// Decorators compile to helpers from @oxc-project/runtime, which the bundler supplies itself.
const isOurs = (id) =>
  id.startsWith('@oxc-project/runtime') || id.startsWith('.') || id.startsWith('@postil/') || isAbsolute(id);

export default defineConfig({
  input: {
    main: 'apps/cli/src/main.ts',
    'decode-audio': 'libs/server/speech/src/decode-audio.ts',
    'engine-host': 'libs/models/src/node/engine-host.ts',
    'reading-thread': 'libs/server/inference/src/reading/reading-thread.ts',
    'search-process': 'libs/search/src/node/search-process.ts',
    'pack-process': 'libs/server/packs/src/running/pack-process.ts',
    'backlinks-thread': 'libs/server/links/src/backlinks-thread.ts',
    'compare-thread': 'libs/server/mirror/src/editions/compare-thread.ts',
    'xapian-process': 'libs/planner/src/node/xapian-process.ts',
    'sidecar-file-tasks': 'libs/server/annotations/src/files/file-tasks.ts',
    'update-thread': 'libs/server/sync/src/updates/update-thread.ts',
  },
  platform: 'node',
  tsconfig: 'tsconfig.base.json',
  external: (id) => !isOurs(id),
  // Nest and its OpenAPI module tell providers and routes apart by class name.
  output: { dir: 'dist/cli', format: 'esm', sourcemap: true, cleanDir: true, keepNames: true },
});
