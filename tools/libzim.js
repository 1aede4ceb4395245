import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { attempt, root } from './workspace.js';

// The package's own install script downloads a libzim, which fails offline. This builds against the system's.

const binding = join(root, 'node_modules', '@openzim', 'libzim');
const failure = join(binding, 'build-failed');

const versionOf = (command, ...args) => spawnSync(command, args, { encoding: 'utf8' }).stdout?.trim();
/** An upgrade of the system's libzim can leave a binding that no longer loads. */
const loads = () =>
  spawnSync(process.execPath, [
    '-e',
    `require(process.argv[1])`,
    join(binding, 'build/Release/zim_binding.node'),
  ]).status === 0;

/**
 * Builds the binding unless it is there, and returns one line of advice if it cannot. A build that failed is
 * tried again only with `insist`, or with another libzim, so that it does not slow every start.
 */
export function ensureLibzim({ insist = false } = {}) {
  if (loads()) return undefined;
  const libzim = versionOf('pkg-config', '--modversion', 'libzim');
  if (!libzim || !versionOf('c++', '--version') || !versionOf('make', '--version') || !existsSync(binding)) {
    return 'To put a search index for Kiwix in a pack, install libzim-dev, pkg-config, g++ and make, then run "npm run build:libzim".';
  }
  const advice = `The binding did not build against libzim ${libzim}, so a pack cannot hold a search index for Kiwix; "npm run build:libzim" shows why.`;
  if (!insist && existsSync(failure) && readFileSync(failure, 'utf8') === libzim) return advice;

  // The variable has no default marker, so a -D flag cannot set it.
  const recipe = join(binding, 'binding.gyp');
  writeFileSync(
    recipe,
    readFileSync(recipe, 'utf8').replace('"libzim_local": "false"', '"libzim_local": "true"'),
  );
  // Given Node's own headers, node-gyp downloads none.
  const nodeFolder = dirname(dirname(process.execPath));
  const hasHeaders = existsSync(join(nodeFolder, 'include', 'node'));
  if (!hasHeaders && !insist)
    return 'To put a search index for Kiwix in a pack, run "npm run build:libzim", which downloads Node’s headers.';
  console.error('Building the libzim binding…');
  const flags = [`--directory=${binding}`, ...(hasHeaders ? [`--nodedir=${nodeFolder}`] : [])];
  const { stdout, stderr, error } = attempt('node-gyp', ['rebuild', ...flags], { quiet: true });
  if (loads()) return undefined;
  if (insist) console.error(error?.message ?? `${stdout}${stderr}`);
  writeFileSync(failure, libzim);
  return advice;
}
