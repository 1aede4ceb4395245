import { join } from 'node:path';
import { build, root, run } from './workspace.js';

build();
const preload = JSON.stringify(join(root, 'tests/support/optimise-later.cjs'));
const env = {
  // Tests stay on loopback, and with this set, each Node process that they start first reads every root certificate.
  NODE_EXTRA_CA_CERTS: undefined,
  NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ''} --require ${preload}`,
};
run(
  'node',
  [
    '--experimental-vm-modules',
    // Each test file loads its modules anew, and a small heap would be collected many times meanwhile.
    '--min-semi-space-size=16',
    '--initial-old-space-size=512',
    '--disable-warning=ExperimentalWarning',
    'node_modules/jest/bin/jest.js',
    ...process.argv.slice(2),
  ],
  { env },
);
