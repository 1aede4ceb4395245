import { ensureLibzim } from './libzim.js';
import { install } from './workspace.js';

install();
const advice = ensureLibzim({ insist: true });
if (advice) {
  console.error(advice);
  process.exit(1);
}
