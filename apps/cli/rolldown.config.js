import { isAbsolute } from 'node:path';
import { defineConfig } from 'rolldown';

const isOurs = (id) => id.startsWith('.') || id.startsWith('@postil/') || isAbsolute(id);

export default defineConfig({
  input: { main: 'apps/cli/src/main.ts' },
  platform: 'node',
  tsconfig: 'tsconfig.base.json',
  external: (id) => !isOurs(id),
  // Nest and its OpenAPI module tell providers and routes apart by class name.
  output: { dir: 'dist/cli', format: 'esm', sourcemap: true, cleanDir: true, keepNames: true },
});
