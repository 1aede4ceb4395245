import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { runScript } from './run-script.js';
import { build, root } from './workspace.js';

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
for (const name of wanted ? [wanted] : known) {
  console.log(`\n# ${name}\n`);
  await runScript(`tests/bench/${name}${SUFFIX}`, args);
}
