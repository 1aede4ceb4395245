import { build, run } from './workspace.js';

build();
// Tests stay on loopback, and with this set, each Node process that they start first reads every root certificate.
const env = { NODE_EXTRA_CA_CERTS: undefined };
run(
  'node',
  [
    '--experimental-vm-modules',
    '--disable-warning=ExperimentalWarning',
    'node_modules/jest/bin/jest.js',
    ...process.argv.slice(2),
  ],
  { env },
);
