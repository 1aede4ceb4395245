import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { build, root, run } from './workspace.js';

// npm run bench [-- NAME [ARGUMENT ...]] runs tests/bench/NAME.bench.ts as a script, or else all of them.

const SUFFIX = '.bench.ts';
const known = readdirSync(join(root, 'tests/bench'))
  .filter((file) => file.endsWith(SUFFIX))
  .map((file) => file.slice(0, -SUFFIX.length));
const [wanted, ...args] = process.argv.slice(2);
if (wanted && !known.includes(wanted)) {
  console.error(`There is no benchmark "${wanted}". Choose from: ${known.join(', ')}.`);
  process.exit(1);
}

build();
const { build: bundle } = await import('rolldown');
for (const name of wanted ? [wanted] : known) {
  // As deep as tests/support, so that the helpers there still find the checkout from their own URL.
  const file = join(root, 'tmp/bench', `${name}.js`);
  await bundle({
    input: join(root, 'tests/bench', name + SUFFIX),
    platform: 'node',
    tsconfig: join(root, 'tsconfig.base.json'),
    external: (id, _importer, isResolved) => !isResolved && !/^(\.|#|@postil\/|\/|\w:)/.test(id),
    output: { file, format: 'esm', codeSplitting: false },
  });
  console.log(`\n# ${name}\n`);
  run('node', ['--expose-gc', file, ...args]);
}
