import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { install, root, run } from './workspace.js';

// The package's own install script downloads a libzim, which fails offline. This builds against the system's.

install();
const binding = join(root, 'node_modules', '@openzim', 'libzim');
const hasLibzim = spawnSync('pkg-config', ['--exists', 'libzim']).status === 0;
if (!hasLibzim || !existsSync(binding)) {
  console.error(
    'Search indexes need libzim: install libzim-dev, pkg-config, g++ and make, then run this again.',
  );
  process.exit(1);
}

if (!existsSync(join(binding, 'build', 'Release', 'zim_binding.node'))) {
  console.error('Building the libzim binding…');
  // The variable has no default marker, so a -D flag cannot set it.
  const recipe = join(binding, 'binding.gyp');
  writeFileSync(
    recipe,
    readFileSync(recipe, 'utf8').replace('"libzim_local": "false"', '"libzim_local": "true"'),
  );
  // Given Node's own headers, node-gyp downloads none.
  const nodeFolder = dirname(dirname(process.execPath));
  const headers = existsSync(join(nodeFolder, 'include', 'node')) ? [`--nodedir=${nodeFolder}`] : [];
  run('node-gyp', ['rebuild', `--directory=${binding}`, ...headers], { quiet: true });
}
