import { basename, join } from 'node:path';
import { root, run } from './workspace.js';

/** Bundles a TypeScript file under tests/ and runs it. Call `build` first. */
export async function runScript(path, args) {
  const { build } = await import('rolldown');
  // As deep as tests/support, so that the helpers there still find the checkout from their own URL.
  const file = join(root, 'tmp/scripts', `${basename(path, '.ts')}.js`);
  await build({
    input: join(root, path),
    platform: 'node',
    tsconfig: join(root, 'tsconfig.base.json'),
    external: (id, _importer, isResolved) => !isResolved && !/^(\.|#|@postil\/|\/|\w:)/.test(id),
    output: { file, format: 'esm', codeSplitting: false },
  });
  run('node', ['--expose-gc', file, ...args]);
}
